// What if: a pipe's pressure, wall or gas, a measure on a stretch, or a wind. And the list of all that was changed.

const { words, figure } = scripts.text;
const { el, help, warning, heading, fold } = scripts.core;
const { tell, button, buttons, problem, fillWith } = scripts.shell;
const { ask, refused } = scripts.requests;
const { field, grid, valuesOf, blameAll } = scripts.forms;
const { frames, state } = scripts;

const ALL = ""; // of the sources
const examples = words.workbench_example;
const typed = (name) => field(name, words.workbench_field[name], { example: examples[name] });

const source = field("source", tell("source"), { options: [], wide: true });
const present = help();
const pipeFields = ["pressure", "hydrogen", "wall", "grade", "cover"].map(typed);
const kind = field("kind", tell("measure"), { options: Object.keys(data.measures).map((each) => [each, words.measure[each]]) });
const [value, start, end] = ["value", "start", "end"].map(typed);
const windFields = ["speed", "direction"].map(typed);
const pick = button(tell("pick_stretch"), () => setPicked([]), { id: "pick-stretch" });
const picking = el("p", { className: "help", hidden: true }, tell("pick_help"));
let [isOpen, picked] = [false, null];

// `changeOf` is given what was filled in, and returns the change, or the text of what it lacks.
function trial(name, fields, changeOf, more, fallback = () => null) {
  const notes = el("div");
  const whole = { blame: (texts) => fillWith(notes, texts.map(problem)) };
  const blame = (problems) => {
    whole.blame([]);
    blameAll(fields, problems, fallback() ?? whole);
  };
  const tryIt = el("button", { className: "action main" }, tell("try"));
  async function onsubmit(event) {
    event.preventDefault();
    const change = changeOf(valuesOf(fields));
    blame([]);
    if (typeof change === "string") return whole.blame([change]);
    // One wind takes the place of another.
    const others = state.now().changes.filter(({ key }) => key !== "weather" || change.key !== key);
    await state.change({ changes: [...others, change] }).then(
      () => {
        fields.filter(({ input }) => input.tagName === "INPUT").forEach(({ input }) => (input.value = ""));
        scripts.comparison.node.firstChild?.scrollIntoView({ block: "center" });
      },
      refused(({ problems }) => blame(problems)),
    );
  }
  const folded = Object.assign(fold(tell(`try_${name}`), grid(fields), more, notes, buttons(tryIt, name === "measure" && pick)), { name: "trial", open: name === "pipe" });
  return el("form", { id: `try-${name}`, onsubmit }, folded);
}

const chosen = () => source.input.value;
const pipeChange = (values) => (Object.keys(values).length ? { key: "overrides", sources: chosen() === ALL ? null : [chosen()], values } : tell("fill_one"));
const measureChange = (values) => (chosen() === ALL ? tell("choose_source") : { key: "measures", measures: [{ source: chosen(), ...values }] });
const windChange = (values) => (values.speed ? { key: "weather", ...values } : tell("fill_speed"));

const forms = el(
  "fieldset",
  { disabled: true },
  source.node,
  present,
  trial("pipe", pipeFields, pipeChange),
  trial("measure", [kind, value, start, end], measureChange, [picking, help(tell("stretch_help"))], () => (value.node.hidden ? null : value)),
  trial("wind", windFields, windChange, help(tell("wind_help"))),
);

function fitKind() {
  const has = data.measures[kind.input.value];
  [value.node.hidden, value.input.placeholder] = [!has, examples[kind.input.value] ?? ""];
  value.blame([]);
}
kind.input.onchange = fitKind;
fitKind();

function showSource({ selects = true } = {}) {
  const surface = frames.surfaceOf("after");
  const row = frames.sources().find(({ values }) => values.get("id") === chosen());
  const cell = (column) => figure(row.values.get(column) ?? 0);
  present.textContent = row ? tell("present", cell("diameter_mm"), cell("pressure_mpa"), cell("length_m"), cell("hydrogen_percent")) : tell("source_help");
  pick.disabled = !row;
  if (selects) surface.scripts.selection.select(row && isOpen ? surface.scripts.features.subjectOf(row) : null);
}
source.input.onchange = () => showSource();

function setPicked(places) {
  [picked, picking.hidden] = [places, !places];
  frames.share({ placing: Boolean(places) || !isOpen });
}

frames.events.on("select", ({ surface, subject: { values } }) => {
  if (!isOpen) return;
  const id = values?.get("source_id") ?? values?.get("id");
  const isSource = ["pipelines", "equipment", "ruptures", "measures"].includes(surface.scripts.selection.selected().layer) && frames.sources().some((row) => row.values.get("id") === id);
  if (isSource && id !== chosen()) {
    source.input.value = id;
    showSource({ selects: surface.name !== "after" });
  }
});

frames.events.on("click", async ({ latlng }) => {
  if (!picked) return;
  showSource();
  const ends = [...picked, [latlng.lng, latlng.lat]];
  setPicked(ends.length < 2 ? ends : null);
  const found = ends.length === 2 && (await ask("stretch", { ...state.about(), source: chosen(), ends }).catch(refused()));
  if (found) [start.input.value, end.input.value] = [found.start, found.end];
});

function described(change) {
  const listed = (values) => Object.entries(values).map(([name, text]) => `${words.workbench_field[name]}: ${text}`).join(", ");
  if (change.key === "overrides") return `${change.sources?.join(", ") ?? tell("all_sources")} · ${listed(change.values)}`;
  if (change.key === "weather") return tell("wind_change", change.speed, change.direction ?? "–");
  const where = (each) => [each.source, (each.start || each.end) && `${each.start ?? 0} – ${each.end ?? "…"}`].filter(Boolean).join(" ");
  const [first] = change.measures;
  return `${words.measure[first.kind]} ${first.value ?? ""} · ${change.measures.map(where).join("; ")}`;
}

// Shown above every tab, since every answer rests on them.
const list = el("fieldset", { id: "changes" });

state.events.on("busy", () => (forms.disabled = list.disabled = true));
state.events.on("settled", () => {
  const { changes } = state.now();
  const without = (change) => state.change({ changes: changes.filter((each) => each !== change) }).catch(refused());
  const item = (change) => el("div", { className: "item" }, el("span", null, described(change)), button(tell("remove"), () => without(change)));
  fillWith(list, changes.length > 0 && el("div", { className: "box" }, heading(tell("unsaved")), changes.map(item), changes.some(({ key }) => key === "weather") && warning(tell("wind_help"))));
  [forms.disabled, list.disabled] = [!state.run(), false];
});
state.events.on("maps", () => {
  const was = chosen();
  const named = ({ values }) => [values.get("id"), [...new Set([values.get("id"), values.get("name")].filter(Boolean))].join(" · ")];
  source.offer([[ALL, tell("all_sources")], ...frames.sources().map(named)]);
  source.input.value = was;
  if (source.input.selectedIndex < 0) source.input.value = ALL;
  showSource({ selects: false });
});

function setOpen(open) {
  isOpen = open;
  setPicked(null);
  if (!open) frames.surfaces().forEach((surface) => surface.isBare && surface.scripts.selection.select(null));
}

return { node: el("section", null, el("h2", null, tell("what_if_question")), forms, scripts.comparison.node), list, setOpen };
