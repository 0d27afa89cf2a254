// May it be built? The verdict comes at once, and the remedies after it. Neither is ever left standing for another plot.

const { words, withPowers } = scripts.text;
const { el, help, warning, heading, fold, row } = scripts.core;
const { tell, address, button, buttons, problem, notice, fillWith, message } = scripts.shell;
const { ask, refused } = scripts.requests;
const { field, grid } = scripts.forms;
const { frames, state, outline } = scripts;

const use = field("use", tell("use"), { options: Object.entries(words.use) });
const people = field("people", tell("people"), { example: tell("people_example"), inputMode: "numeric" });
const verdictBox = el("div", { id: "verdict", ariaLive: "polite" });
const remediesBox = el("div", { id: "remedies" });
const detailsBox = el("div", { id: "details" });
const drawButton = button(tell("draw_plot"), startDrawing, { id: "draw-plot" });
const adviceButton = button(tell("advice"), getAdvice, { id: "advice", className: "action main", disabled: true });
const tools = buttons(drawButton, adviceButton);
const node = el("section", null, el("h2", null, tell("plot_question")), grid([use, people]), tools, verdictBox, remediesBox, detailsBox);

let [isOpen, drawing, control, dragged, reloadedFor] = [false, null, null, null, null];
let shownPeople = (people.input.value = state.now().people);

// Whole people only: "1,200" and "1.200" mean different things to different users.
const countOf = (typed) => (/^\d+$/.test(typed.replace(/\s/g, "")) ? Number(typed.replace(/\s/g, "")) : NaN);

const typedPeople = () => people.input.value.trim() && countOf(people.input.value);

function proposalOf(plot = state.now().plot) {
  const now = state.now();
  return plot && { plot, use: now.use, people: now.people === "" ? null : now.people };
}

const asked = (plot) => ({ ...state.about(), proposal: proposalOf(plot) });

const fetchFile = (answer) => answer && el("a", { href: address(`/downloads/${answer.download}`), download: "" }).click();

// An answer for other files than the maps show is not shown. The maps are made again, but not in a loop if that fails.
function isCurrent({ edition }) {
  if (edition === state.run().edition) return true;
  clear(tell("maps_old"));
  const reload = () => state.reload().catch(refused());
  if (reloadedFor === edition) {
    verdictBox.append(buttons(button(tell("try_again"), reload)));
  } else {
    reloadedFor = edition;
    message(tell("edited"));
    reload();
  }
  return false;
}

async function getAdvice() {
  const answer = await ask("advice", asked(), { label: tell("writing") }).catch(refused());
  if (answer && isCurrent(answer)) fetchFile(answer);
}

function clear(text) {
  control?.abort();
  [control, dragged, adviceButton.disabled] = [null, null, true];
  fillWith(verdictBox, el("p", { className: "verdict" }, text));
  outline.preview(null);
  [remediesBox, detailsBox].forEach((box) => box.replaceChildren());
}

function showVerdict(answer) {
  const warnings = answer.notices.filter(({ severity }) => severity === "warning");
  fillWith(
    verdictBox,
    el("p", { className: `verdict ${answer.verdict}` }, el("b", null, words.verdict[answer.verdict]), answer.proposal),
    answer.is_estimated && help(tell("people_estimated")),
    answer.cautions.map((text) => warning(text)),
    el("ul", null, answer.reasons.map((text) => el("li", null, withPowers(text)))),
    help(answer.rules),
    warnings.length > 0 && Object.assign(fold(`${words.map.warnings} (${warnings.length})`, warnings.map(notice)), { className: "warning" }),
  );
  const heads = el("thead", null, el("tr", null, ["site_a_year", "site_before", "site_after"].map((key) => el("th", null, words.report[key]))));
  fillWith(
    detailsBox,
    heading(words.report.site_risk),
    answer.risk.map((text) => el("p", null, text)),
    el("table", { className: "legend" }, heads, el("tbody", null, answer.group_risk.map((cells) => row(...cells)))),
    answer.notices.filter((each) => !warnings.includes(each)).map(notice),
    help(answer.disclaimer),
  );
}

function apply({ measures, proposal }) {
  const values = measures ? { changes: [...state.now().changes, { key: "measures", measures }] } : { plot: proposal.plot, people: proposal.people ?? "" };
  state.change(values).then(outline.bringIntoView, refused());
}

function showRemedies({ remedies, obstacles, firmness, holds }) {
  const item = (remedy) => {
    const { kind, verdict, measures, proposal, text } = remedy;
    const hover = { onpointerenter: () => outline.preview(!measures && proposal.plot), onpointerleave: () => outline.preview(null) };
    return el("div", { className: "item remedy", dataset: { kind, verdict }, ...hover }, el("span", null, text), button(tell("apply"), () => apply(remedy)));
  };
  fillWith(
    remediesBox,
    remedies.length > 0 && [heading(words.report.site_remedies), remedies.map(item), help(words.report.site_no_margin)],
    obstacles.length > 0 && fold(words.report.site_obstacles, el("ul", null, obstacles.map((text) => el("li", null, text)))),
    heading(words.report.site_firmness),
    el("p", { id: "firmness", className: holds ? "" : "warning" }, firmness),
  );
}

const unanswered = (problems) => [problems.length ? problems.map(({ text }) => problem(text)) : help(tell("cancelled")), buttons(button(tell("try_again"), judge))];

// Gives nothing if a later question has taken its place. If it fails, `box` says so.
async function answerOf(task, what, label, box) {
  const own = (control = new AbortController());
  try {
    const answer = await ask(task, what, { label, control: own });
    return isCurrent(answer) ? answer : null;
  } catch (error) {
    refused(() => {})(error);
    if (control === own) fillWith(box, unanswered(error.problems));
    return null;
  }
}

async function judge() {
  const what = asked();
  if (state.isBusy()) return clear(tell("computing"));
  if (!what.proposal || !state.run()) return clear(tell(state.run() ? "plot_help" : "not_computed"));
  if (typedPeople() !== state.now().people) return clear(tell("people_waiting"));
  clear(tell("judging"));
  if (!isOpen) return;
  const answer = await answerOf("verdict", what, tell("judging"), verdictBox);
  if (!answer) return;
  showVerdict(answer);
  adviceButton.disabled = false;
  fillWith(remediesBox, help(tell("seeking")));
  const found = await answerOf("remedies", what, tell("seeking"), remediesBox);
  if (found) showRemedies(found);
}

// One question at a time, and then the latest place.
async function judgeDragged({ plot }) {
  if (state.isBusy() || !isOpen || typedPeople() !== state.now().people) return;
  if (!dragged) clear(tell("judging"));
  const drag = Object.assign((dragged ??= {}), { plot });
  if (drag.isAsking) return;
  drag.isAsking = true;
  while (dragged === drag && drag.judged !== drag.plot) {
    const answer = await answerOf("verdict", asked((drag.judged = drag.plot)), null, verdictBox);
    if (answer) showVerdict(answer);
  }
  drag.isAsking = false;
}

function startDrawing() {
  const surface = frames.surfaceOf("after");
  drawButton.disabled = true;
  drawing = scripts.drawing.draw(surface, 3, (corners) => {
    setTimeout(() => ([drawing, drawButton.disabled] = [null, false]));
    if (corners) state.change({ plot: { type: "Polygon", coordinates: [[...corners, corners[0]]] } });
  });
  tools.after(drawing.node);
}

// The map of what may be built is coloured for the use that is judged.
function colourMaps() {
  for (const { body } of frames.surfaces()) {
    const choice = body.querySelector("#planned-use");
    if (choice && choice.value !== state.now().use) Object.assign(choice, { value: state.now().use }).onchange();
  }
}

use.input.onchange = () => state.change({ use: use.input.value });
people.input.oninput = () => clear(tell("people_waiting"));
people.input.onchange = people.input.onblur = () => {
  const count = typedPeople();
  people.blame(Number.isNaN(count) ? [tell("people_whole")] : []);
  if (Number.isNaN(count)) return;
  if (count !== state.now().people) state.change({ people: count });
  else if (!control) judge();
};

frames.events.on("click", ({ surface, latlng }) => {
  if (!isOpen) return;
  surface.scripts.selection.select(null);
  if (!drawing) state.change({ plot: { type: "Point", coordinates: [latlng.lng, latlng.lat] } });
});
frames.events.on("load", () => {
  outline.show(state.now().plot);
  colourMaps();
});
outline.events.on("drag", judgeDragged).on("drop", ({ plot }) => state.change({ plot }));

state.events.on("busy", () => {
  drawing?.cancel();
  clear(tell("computing"));
});
state.events.on("settled", () => {
  const now = state.now();
  [use.input.value, drawButton.disabled] = [now.use, !state.run()];
  // Only a remedy or an undo may write over what is being typed.
  if (now.people !== shownPeople) {
    people.input.value = shownPeople = now.people;
    people.blame([]);
  }
  outline.show(now.plot);
  colourMaps();
  judge();
});

// The first verdict of a study prepares what all later ones use, so one is asked for before the user clicks.
state.events.on("maps", () => {
  const { lng, lat } = frames.surfaceOf("after").scripts.shapes.pointOn(frames.sources()[0].shape);
  if (isOpen && !state.now().plot) ask("verdict", asked({ type: "Point", coordinates: [lng, lat] })).catch(refused(() => {}));
});

function setOpen(open) {
  if (isOpen === open) return;
  isOpen = open;
  drawing?.cancel();
  judge(); // or stop, so that no other work waits for the remedies
}

return { node, setOpen, fetchFile, proposalOf };
