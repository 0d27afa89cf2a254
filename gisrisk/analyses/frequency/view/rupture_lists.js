// Ranked lists of ruptures, each numbered on the map too.

const { say } = scripts.text;
const { el, help, warning, heading } = scripts.core;
const { rowsOf } = scripts.shapes;
const { entry, shortList } = scripts.legends;
const { select, tell, visit } = scripts.selection;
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

// A rupture's title holds its id, which is easily taken for a number of that list.
tell(1, ({ layer, values }) => {
  if (layer !== "ruptures") return null;
  const id = values.get("rupture_id");
  const own = worst.find(({ row }) => row.values.get("rupture_id") === id);
  const namesake = worst.find((each) => each.number === id && each !== own);
  return [
    own && help(say("is_worst", own.number)),
    namesake && [warning(say("is_not_worst", id)), entry(() => visit(subjectOf(namesake.row)), whereIs(namesake.row.values), namesake.remark, el("span", { className: "badge worst" }, id))],
  ];
});

function listWorstIn(view, place) {
  const list = worst.length > 0 && [heading(say("worst")), rankedList(worst, "worst", () => view.isOpen() && map.hasLayer(ruptures))];
  view.add(place, list, help(say("worst_help")));
}

return { rankedList, listWorstIn };
