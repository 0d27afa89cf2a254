// The engineering values of the selected feature, below all that is said of it in plain words.

const { wordFor, say, figure, percent } = scripts.text;
const { el, help, heading, row } = scripts.core;
const { tables } = scripts.shapes;

const decimalMark = figure(0.5)[1];

// By column.
const formats = new Map(); // is given the value and all values, and returns its text, or null to leave it out
const cautions = new Map(); // what must be said wherever it is shown

function textOf(column, look, values) {
  const value = values.get(column);
  if (value === null || column === "name") return null;
  if (!look) return typeof value === "number" ? String(value).replace(".", decimalMark) : figure(value);
  if (formats.has(column)) return formats.get(column)(value, values);
  return (look.words ? wordFor(look.words, value) : look.percent ? percent(value) : figure(value)) ?? String(value);
}

scripts.selection.tell(90, ({ layer, values }) => {
  if (!layer) return null;
  const { columns, looks } = tables[layer];
  const cells = columns.map((column, at) => ({ column, look: looks[at], text: textOf(column, looks[at], values) })).filter(({ text }) => text !== null);
  const table = (name, shown) =>
    shown.length > 0 && [heading(say(name)), el("table", { className: `values ${name}` }, shown.map(({ column, look, text }) => row(look?.label ?? column, text)))];
  const ours = cells.filter(({ look }) => look);
  return [table("engineering", ours), ours.map(({ column }) => cautions.has(column) && help(cautions.get(column))), table("own_columns", cells.filter(({ look }) => !look))];
});

return { formats, cautions };
