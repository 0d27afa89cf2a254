// The first page: the demo, or a study of dropped files and a drawn route. The server says which fields to show.

const { words } = scripts.text;
const { el, help, warning, fold } = scripts.core;
const { tell, pageOf, panel, button, buttons, fillWith, message, memory } = scripts.shell;
const { ask, upload, refused } = scripts.requests;
const { field } = scripts.forms;

const WIDE = ["path", "where", "crs", "rules", "name"];
const kept = memory("new study");
const { answers, lines } = kept.read() ?? { answers: {}, lines: [] };
const keep = () => kept.write({ answers, lines });
const openStudy = ({ study }) => location.assign(pageOf(study));

const fields = new Map();
const groups = new Map();
const remarks = el("div");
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

function answer(name, value) {
  // Another file has other layers and columns.
  const role = name.endsWith(".path") && name.replace("path", "");
  for (const key of Object.keys(answers)) if (role && key.startsWith(role)) delete answers[key];
  answers[name] = value;
}

function fieldOf({ name, options, example }) {
  const key = name.includes(".") ? name.slice(name.indexOf(".") + 1) : name;
  const known = fields.get(name);
  if (known && (known.input.tagName === "SELECT") === Boolean(options)) return known;
  known?.node.remove();
  const made = field(name, words.workbench_field[key], { options, example, wide: WIDE.includes(key) });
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
    const { node, input, offer, blame } = fieldOf(each);
    const { grid } = groupOf(each.name.includes(".") ? each.name.split(".")[0] : "");
    if (!node.isConnected) last.has(grid) ? last.get(grid).after(node) : grid.prepend(node);
    last.set(grid, node);
    if (each.options) offer(each.options);
    if (each.options || input !== document.activeElement) input.value = answers[each.name] || each.value;
    blame(each.problems, each.cure && buttons(button(each.cure[1], () => cure(each))));
  }
  for (const [role, { count }] of groups) count.textContent = sent.layers[role] ? ` · ${tell("features", sent.layers[role].count)}` : "";
  fillWith(remarks, sent.unused.length > 0 && warning(tell("unused", sent.unused.join(", "))), help(tell("folder", sent.folder)));
  form.hidden = !names.length;
  scripts.sketch.show(sent.layers);
}

let latest = null;

function submit(task, label) {
  latest?.abort();
  keep();
  return ask(task, { answers }, { label, control: (latest = new AbortController()) });
}

const renew = () => submit("questions", tell("reading")).then(show, refused());

form.onsubmit = async (event) => {
  event.preventDefault();
  compute.disabled = true;
  const sent = await submit("create", tell("checking")).catch(refused());
  compute.disabled = false;
  if (sent?.study) return openStudy(sent);
  if (sent) show(sent);
  form.querySelector('.field:not([hidden]) [aria-invalid="true"]')?.focus();
};

async function take(files) {
  for (const file of [...files]) {
    if (file.size > data.most_megabytes * 1e6) message(tell("too_large", file.name, data.most_megabytes));
    else await upload(file.name, file).catch(refused());
  }
  await renew();
  form.scrollIntoView();
}

// Each version is a file of its own, since a study may already read the one before.
async function addLine(coordinates) {
  const features = [...lines, coordinates].map((line, at) => ({ type: "Feature", properties: { id: tell("line", at + 1) }, geometry: { type: "LineString", coordinates: line } }));
  const name = `route-${features.length}.geojson`;
  if (!(await upload(name, JSON.stringify({ type: "FeatureCollection", features })).catch(refused()))) return;
  if (answers["pipelines.path"] === `route-${lines.length}.geojson`) answers["pipelines.path"] = name;
  else answer("pipelines.path", name);
  lines.push(coordinates);
  await renew();
}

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
  Object.assign(fold(tell("or_draw"), scripts.sketch.routeTools(addLine)), { className: "box", id: "sketching" }),
  form,
);
map.invalidateSize();
renew();
