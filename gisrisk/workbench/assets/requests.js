// Asks the server, with progress and a way to cancel.

const { wordFor } = scripts.text;
const { el } = scripts.core;
const { tell, address, status, button, message } = scripts.shell;

// Each problem has a `text`, and the `field` that it names. Work that was cancelled has none.
class Refusal extends Error {
  constructor(problems) {
    super(problems.map(({ text }) => text).join("\n"));
    this.problems = problems;
  }
}

async function lastLine(response, onStep) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let [rest, last] = ["", null];
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    if (lines.length) last = JSON.parse(lines.at(-1));
    if (last && "step" in last) onStep(last.step);
  }
  return rest ? JSON.parse(rest) : last;
}

// Without a `label` nothing is shown, and with `control` set to null it cannot be cancelled.
async function send(url, options, { label, control = new AbortController() }) {
  const [text, bar] = [el("span", null, label), el("progress")];
  const line = el("div", { className: "progress" }, text, bar, control && button(tell("cancel"), () => control.abort()));
  const timer = label && setTimeout(() => status.append(line), 250);
  const onStep = (step) => {
    const [task, done, total] = step ?? [tell("waiting"), 0, 1];
    text.textContent = [label, wordFor("task", task) ?? task].filter(Boolean).join(" · ");
    if (total > 1) Object.assign(bar, { max: total, value: done });
    else bar.removeAttribute("value");
  };
  let outcome;
  try {
    const response = await fetch(url, { ...options, signal: control?.signal });
    const isJson = response.headers.get("content-type").includes("json");
    outcome = isJson ? await lastLine(response, onStep) : { problems: [{ text: await response.text() }] };
  } catch {
    outcome = null;
  } finally {
    clearTimeout(timer);
    line.remove();
  }
  if (control?.signal.aborted) throw new Refusal([]);
  if (!outcome?.answer) throw new Refusal(outcome?.problems ?? [{ text: tell("no_server") }]);
  return outcome.answer;
}

const ask = (task, asked, how = {}) => send(address(`/tasks/${task}`), { method: "POST", body: JSON.stringify({ language: data.language, ...asked }) }, how);
const upload = (name, body, drop = "") => send(address("/uploads", { name, drop }), { method: "PUT", body }, { label: tell("uploading", name) });

// For a `catch`. Anything but a refusal is a fault of the page, and is thrown on.
function refused(show = (error) => message(error.message)) {
  return (error) => {
    if (!(error instanceof Refusal)) throw error;
    if (error.problems.length) show(error);
  };
}

return { Refusal, ask, upload, refused };
