// Fields that show their own problems.

const { el } = scripts.core;
const { problem, fillWith } = scripts.shell;

let count = 0;

// A box for each option. Its value has a line for each that is ticked, or is "-".
function boxes(more) {
  const node = el("div", { className: "boxes", role: "group", tabIndex: -1, ...more });
  const all = () => [...node.querySelectorAll("input")];
  return Object.defineProperty(node, "value", {
    get: () => all().flatMap((box) => (box.checked ? box.value : [])).join("\n") || "-",
    set: (lines) => all().forEach((box) => (box.checked = lines.split("\n").includes(box.value))),
  });
}

const optionOf = ([value, text]) => el("option", { value }, text);
const boxOf = ([value, text]) => el("label", { className: "switch" }, el("input", { type: "checkbox", value }), text);

// A choice if it has `options`, each a value and its label, and otherwise text.
function field(name, label, { options, several = false, example = "", wide = false, ...more } = {}) {
  const id = `field-${(count += 1)}`;
  const input = several ? boxes({ id, ariaLabel: label }) : el(options ? "select" : "input", { id, name, autocomplete: "off", ...(!options && { placeholder: example }), ...more });
  const notes = el("div", { id: `${id}-problems` });
  input.setAttribute("aria-describedby", notes.id);
  const node = el("div", { className: wide ? "field wide" : "field", dataset: { field: name } }, el("label", { htmlFor: id }, label), input, notes);
  let listed = null;
  const offer = (choices) => {
    if (listed !== (listed = JSON.stringify(choices))) fillWith(input, choices.map(several ? boxOf : optionOf));
  };
  if (options) offer(options);
  const blame = (texts, more) => {
    input.ariaInvalid = texts.length > 0;
    fillWith(notes, texts.map(problem), more);
  };
  return { name, node, input, offer, blame };
}

const grid = (fields) => el("div", { className: "fields" }, fields.map(({ node }) => node));

// Those that are shown and filled in.
const valuesOf = (fields) => Object.fromEntries(fields.filter(({ node, input }) => !node.hidden && input.value.trim()).map(({ name, input }) => [name, input.value.trim()]));

// Each problem goes beside the field that it names, or else beside `otherwise`.
function blameAll(fields, problems, otherwise) {
  const target = ({ field: name }) => fields.find((each) => each.name === name && !each.node.hidden) ?? otherwise;
  for (const each of new Set([...fields, otherwise])) each.blame(problems.filter((one) => target(one) === each).map(({ text }) => text));
}

return { field, grid, valuesOf, blameAll };
