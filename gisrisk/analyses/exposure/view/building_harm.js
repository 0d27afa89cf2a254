// The people in a building and their chance of death, and the lists of schools and hospitals within reach.

const { say, percent, people } = scripts.text;
const { el, help, heading } = scripts.core;
const { isThinned } = scripts.shapes;
const { chip, entry, shortList } = scripts.legends;
const { tell, visit } = scripts.selection;
const { titleOf, remarkOf, subjectOf } = scripts.features;
const { selectedRupture } = scripts.ruptures;
const { harmView, hasHeat, harms, worstHarm } = scripts.harm;
const { levelsAt } = scripts.zones_here;
const { vulnerable, classByRupture } = scripts.buildings;

const TIMES = ["people_day", "people_night"];
for (const column of TIMES) scripts.values.formats.set(column, people).set(`computed_${column}`, () => null);

tell(15, ({ layer, values }) => {
  if (layer !== "buildings") return null;
  const [lethality, day, night] = ["lethality", "people_day", "people_night"].map((column) => values.get(column) ?? null);
  return [
    lethality !== null && el("p", { className: "lethality" }, say("dies_if_it_ruptures"), " ", el("b", null, percent(lethality)), "."),
    day !== null && night !== null && el("p", null, say("people_here", people(day), people(night))),
    TIMES.some((column) => (values.get(`computed_${column}`) ?? null) !== null) && help(say("people_estimated")),
  ];
});

const nameOf = (row) => (row.values.get("name") ? titleOf(row) : `${remarkOf(row)} (${row.values.get("id")})`);

// Each of `found` has a `row`, and may have a `remark` and a `colour`.
function listOf(found) {
  const entryOf = ({ row, remark, colour }) => entry(() => visit(subjectOf(row)), nameOf(row), remark, colour && chip(colour));
  return found.length > 0 && [heading(say("vulnerable")), el("div", { className: "vulnerable" }, shortList(found, entryOf, 3)), isThinned("buildings") && help(say("counted_on_map"))];
}

const lethalityOf = ({ row }) => row.values.get("lethality") ?? 0;

function withHarm(row) {
  const harm = worstHarm(levelsAt(row));
  const told = harm && (hasHeat || harm.name === "killed");
  const remark = lethalityOf({ row }) >= 0.01 ? say("dies", percent(lethalityOf({ row }))) : told && say(`harm_${harm.name}`);
  return { row, remark, rank: told ? harms.findIndex(({ name }) => name === harm.name) : harms.length };
}

const worstFirst = vulnerable.map(withHarm).sort((a, b) => lethalityOf(b) - lethalityOf(a) || a.rank - b.rank);
harmView?.add(30, listOf(worstFirst));

tell(38, () => selectedRupture() && listOf(worstFirst.filter(({ row }) => classByRupture(row)).map(({ row }) => ({ row, colour: classByRupture(row).colour }))));
