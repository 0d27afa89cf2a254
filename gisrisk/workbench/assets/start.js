// The first page: the demo, or a study of dropped files and a drawn route. The server says which fields to show.

const { words } = scripts.text;
const { el, help, warning, fold } = scripts.core;
const { tell, pageOf, panel, button, buttons, fillWith, message, memory } = scripts.shell;
const { ask, upload, refused } = scripts.requests;
const { field } = scripts.forms;

const WIDE = ["path", "layer", "where", "crs", "rules", "name"];
const kept = memory("new study");
const { answers, about, route } = kept.read() ?? { answers: {}, about: {}, route: { number: 1, lines: [] } };
const keep = () => kept.write({ answers, about, route });
const openStudy = ({ study }) => location.assign(pageOf(study));

const fields = new Map();
const groups = new Map();
const [remarks, unused] = [el("div"), el("div", { id: "unused" })];
const compute = el("button", { id: "compute", className: "action main" }, tell("compute"));
const form = el("form", { id: "questions", hidden: true }, remarks, buttons(compute));

function groupOf(role) {
  if (!groups.has(role)) {
    const group = { count: el("span"), grid: el("div", { className: "fields" }) };
    remarks.before(el("h3", null, words.workbench[role] ?? words.layer[role] ?? tell("the_study"), group.count), group.grid);
    groups.set(role, group);
  }
  return groups.get(role);
}

// An answer holds only for the file, layer or column that its field was about.
function answer(name, value) {
  [answers[name], about[name]] = [value, fields.get(name)?.about ?? ""];
}

function fieldOf({ name, options, several, example }) {
  const key = name.includes(".") ? name.slice(name.indexOf(".") + 1) : name;
  const known = fields.get(name);
  if (known && (known.input.tagName === "INPUT") === !options) return known;
  known?.node.remove();
  const made = field(name, words.workbench_field[key], { options, several, example, wide: WIDE.includes(key) });
  made.input.oninput = () => answer(name, made.input.value);
  made.input.onchange = () => renew();
  fields.set(name, made);
  return made;
}

function cure({ name, cure: [value] }) {
  answer(name, value);
  renew();
}

// In place, so that the field that is being typed in keeps its focus.
function show(sent) {
  const names = sent.fields.map(({ name }) => name);
  for (const [name, { node }] of fields) node.hidden = !names.includes(name);
  const last = new Map();
  for (const each of sent.fields) {
    const { node, input, offer, blame, about: was } = fieldOf(each);
    fields.get(each.name).about = each.about;
    const { grid } = groupOf(each.name.includes(".") ? each.name.split(".")[0] : "");
    if (!node.isConnected) last.has(grid) ? last.get(grid).after(node) : grid.prepend(node);
    last.set(grid, node);
    if (each.options) offer(each.options);
    if (each.options || input !== document.activeElement || was !== each.about) input.value = each.value;
    blame(each.problems, each.cure && buttons(button(each.cure[1], () => cure(each))));
  }
  for (const [role, { count }] of groups) count.textContent = sent.layers[role] ? ` · ${tell("features", sent.layers[role].count)}` : "";
  fillWith(unused, sent.unused.length > 0 && warning(tell("unused", sent.unused.join(", "))));
  fillWith(remarks, help(tell("folder", sent.folder)));
  (names.length ? remarks : form).before(unused);
  form.hidden = !names.length;
  scripts.sketch.show(sent.layers);
}

let latest = null;

function submit(task, label) {
  latest?.abort();
  keep();
  return ask(task, { answers, about }, { label, control: (latest = new AbortController()) });
}

const renew = () => submit("questions", tell("reading")).then(show, refused());

form.onsubmit = async (event) => {
  event.preventDefault();
  compute.disabled = true;
  const sent = await submit("create", tell("checking")).catch(refused());
  compute.disabled = false;
  if (sent?.study) {
    route.number += 1; // the study reads this one, so more lines need another file
    keep();
    return openStudy(sent);
  }
  if (sent) show(sent);
  form.querySelector('.field:not([hidden]) [aria-invalid="true"]')?.focus();
};

async function take(files) {
  const drop = Date.now();
  for (const file of [...files]) {
    if (file.size > data.most_megabytes * 1e6) message(tell("too_large", file.name, data.most_megabytes));
    else if ((await upload(file.name, file, drop).catch(refused()))?.replaced) message(tell("replaced", file.name));
  }
  await renew();
  form.scrollIntoView();
}

async function setLines(lines) {
  const features = lines.map((coordinates, at) => ({ type: "Feature", properties: { id: tell("line", at + 1) }, geometry: { type: "LineString", coordinates } }));
  const name = `drawn-${route.number}.geojson`;
  if (!(await upload(name, JSON.stringify({ type: "FeatureCollection", features })).catch(refused()))) return;
  route.lines = lines;
  answer("pipelines.path", lines.length ? name : "-");
  await renew();
}

const sketching = scripts.sketch.routeTools(
  (line) => setLines([...route.lines, line]),
  () => route.lines.length > 0 && setLines(route.lines.slice(0, -1)),
);

const picker = el("input", { type: "file", multiple: true, hidden: true, onchange: () => take(picker.files).then(() => (picker.value = "")) });
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") take(event.dataTransfer.files);
  });
}

fillWith(
  panel,
  el("h2", null, tell("welcome")),
  buttons(button(tell("open_demo"), () => ask("demo", {}).then(openStudy, refused()), { id: "demo", className: "action main" })),
  help(tell("demo_help")),
  el("h2", null, tell("own_pipeline")),
  el("div", { id: "drop" }, el("p", null, tell("drop")), button(tell("choose_files"), () => picker.click()), picker, help(tell("drop_help", data.most_megabytes))),
  Object.assign(fold(tell("or_draw"), sketching), { className: "box", id: "sketching" }),
  form,
);
map.invalidateSize();
renew();
