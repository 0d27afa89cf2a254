// Ranked lists of ruptures, each numbered on the map too.

const { say } = scripts.text;
const { el, help, heading } = scripts.core;
const { rowsOf } = scripts.shapes;
const { entry, shortList } = scripts.legends;
const { select, visit } = scripts.selection;
const { subjectOf } = scripts.features;
const { addLabels } = scripts.labels;
const { ruptures, whereIs } = scripts.ruptures;

// Each of `ranked` has the `row` of a rupture, a `number` and a `remark`.
function rankedList(ranked, look, when) {
  const badges = ranked.map(({ row, number }) => ({ shape: row.shape, text: String(number), look, onclick: () => select(subjectOf(row)) }));
  addLabels(10, badges, when);
  const entryOf = ({ row, number, remark }) => entry(() => visit(subjectOf(row)), whereIs(row.values), remark, el("span", { className: `badge ${look}` }, number));
  return shortList(ranked, entryOf, 5);
}

function tollOf(values) {
  const [deaths, reached] = ["fatalities", "buildings"].map((column) => values.get(column));
  if (!deaths || !values.get("deaths_rank")) return reached ? say("reaches", reached) : null;
  return deaths < 1 ? say("kills_under_one") : say("kills", Math.round(deaths));
}

const worst = rowsOf("ruptures")
  .filter(({ values }) => values.get("hot_spot") && (values.get("buildings") || values.get("fatalities")))
  .map((row) => ({ row, number: row.values.get("hot_spot"), remark: tollOf(row.values) }))
  .sort((a, b) => a.number - b.number);

function listWorstIn(view, place) {
  const list = worst.length > 0 && [heading(say("worst")), rankedList(worst, "worst", () => view.isOpen() && map.hasLayer(ruptures))];
  view.add(place, list, help(say("worst_help")));
}

return { rankedList, listWorstIn };
