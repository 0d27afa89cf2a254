// The tabs, and the opening of the study.

const { words } = scripts.text;
const { el, help, fold } = scripts.core;
const { tell, title, tools, panel, button, buttons, problem, notice, fillWith } = scripts.shell;
const { ask, refused } = scripts.requests;
const { frames, state, plot, what_if: whatIf, files } = scripts;

const sections = { plot: plot.node, what_if: whatIf.node, whole: el("section"), files: files.node };
const VIEWS = { plot: "planning", what_if: "harm" };
const tabs = Object.keys(sections).map((name) => el("button", { dataset: { tab: name }, onclick: () => open(name) }, tell(`tab_${name}`)));
const undo = el("button", { id: "undo", disabled: true, onclick: () => state.undo().catch(refused()) }, `↶ ${tell("undo")}`);
const [trouble, remarks] = [el("div", { id: "trouble" }), el("div", { id: "remarks" })];
let [current, wholeControl] = [null, null];

function arrange() {
  if (current === "whole") frames.arrange("whole");
  else frames.arrange(...(current === "what_if" && state.run()?.comparison ? ["before", "after"] : ["after"]));
}

// The whole map has its own panel, and every analysis. The tab changes only once it is there.
async function hasWholeMap() {
  if (frames.surfaceOf("whole")) return true;
  const control = (wholeControl = new AbortController());
  const { map: key } = await ask("whole_map", state.about(), { label: tell("computing_whole"), control });
  (await frames.prepare("whole", key))(!control.signal.aborted);
  return !control.signal.aborted;
}

async function open(name) {
  wholeControl?.abort();
  if (name === "whole" && !(await hasWholeMap().catch(refused()))) return;
  document.body.dataset.tab = current = name;
  for (const tab of tabs) [tab.ariaPressed, sections[tab.dataset.tab].hidden] = [tab.dataset.tab === name, tab.dataset.tab !== name];
  plot.setOpen(name === "plot");
  whatIf.setOpen(name === "what_if");
  frames.share({ placing: name === "plot", ...(VIEWS[name] && { view: VIEWS[name] }) });
  panel.scrollTop = 0;
  arrange();
}

state.events.on("busy", () => wholeControl?.abort());
state.events.on("busy settled", () => {
  undo.disabled = !state.canUndo();
  tabs[2].disabled = state.isBusy() || !state.run();
  document.body.dataset.busy = state.isBusy();
});
state.events.on("maps", () => {
  const { name, description, warnings, left_out: leftOut } = state.run();
  title.textContent = title.title = name;
  trouble.replaceChildren();
  fillWith(
    remarks,
    description && el("p", { className: "description" }, description),
    warnings.length > 0 && Object.assign(fold(tell("study_warnings", warnings.length), warnings.map(notice)), { className: "warning" }),
    [...frames.surfaceOf("after").scripts.panel.cautions.querySelectorAll(":scope > p.warning")].map((each) => each.cloneNode(true)),
    leftOut.length > 0 && help(tell("left_out", leftOut.join(", "), tell("tab_whole"))),
  );
  if (current === "whole") open("plot");
  else arrange();
});

function start() {
  trouble.replaceChildren();
  state.reload().catch((error) => {
    refused(() => {})(error);
    fillWith(trouble, error.problems.length ? error.problems.map(({ text }) => problem(text)) : help(tell("cancelled")), buttons(button(tell("try_again"), start)));
  });
}

tools.append(...tabs, undo);
fillWith(panel, trouble, remarks, whatIf.list, Object.values(sections), el("footer", null, words.map.limits));
open("plot");
start();
