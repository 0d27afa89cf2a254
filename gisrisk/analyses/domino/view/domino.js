// The view of domino effects: for the selected item, what its rupture draws in and what can draw it in.

const { say, percent, metres, oneIn } = scripts.text;
const { el, help, warning, heading, row } = scripts.core;
const { tables, rowsOf, boundsOf, isThinned } = scripts.shapes;
const { addLayer, layerSwitch, legendTable, toggle, entry, shortList } = scripts.legends;
const { tell, visit } = scripts.selection;
const { features, subjectOf } = scripts.features;
const { items, isItem, itemName } = scripts.site;
const { endsOf, arrowsOf } = scripts.arrows;

addLayer(30, "walls", features("walls", 55, () => ({ color: data.wall, weight: 4, lineCap: "butt" })), { look: { line: data.wall, weight: 4, shape: "line" } });

if (!data.domino || !tables.domino_links) return;

const { threshold, in_risk: inRisk } = data.domino;
const view = scripts.views.addView("domino", 50, { without: ["ruptures"] });
const chanceOf = (chain) => chain.values.get("probability");
const chainsWith = (column, id) => rowsOf("domino_chains").filter(({ values }) => values.get(column) === id).sort((a, b) => chanceOf(b) - chanceOf(a));
const goTo = (id) => () => visit(subjectOf(items.get(id)));

function addRanking() {
  const ranked = (data.domino.by_harm ?? data.domino.by_spread).filter(({ id }) => items.has(id)).map((each, at) => ({ ...each, number: at + 1 }));
  const badgeOf = ({ id, number }) => ({ shape: items.get(id).shape, text: String(number), look: "spreader", onclick: goTo(id) });
  scripts.labels.addLabels(10, ranked.map(badgeOf), () => view.isOpen() && !selectedItem());
  const entryOf = ({ id, number, items_lost: lost }) => entry(goTo(id), itemName(id), say("items_lost", lost), el("span", { className: "badge spreader" }, number));
  view.add(20, heading(say(data.domino.by_harm ? "ranked_by_harm" : "ranked_by_spread")), el("div", { id: "spreaders" }, ranked.map(entryOf)));
}

function selectedItem() {
  const subject = scripts.selection.selected();
  if (!subject || !view.isOpen()) return null;
  return isItem(subject) ? subject.values.get("id") : subject.layer === "ruptures" ? subject.values.get("source_id") : null;
}

const links = rowsOf("domino_links");
const look = { line: data.colour, weight: 3, shape: "line" };
view.add(10, el("p", null, say("domino_help")));
addRanking();
view.add(30, help(say("no_zones_here")));
view.add(30, layerSwitch("domino_links", arrowsOf(links), { look, shown: false, label: say("strongest_links", links.length), when: () => view.isOpen() && !selectedItem() }));

const withZones = toggle("domino_zones", say("their_zones"), false);
withZones.control.addEventListener("change", () => visit(scripts.selection.selected())); // they reach far beyond the arrows

// Around each item that is drawn in, with no regard to its direction.
function drawZones(released, stage) {
  const zones = released.map((chain) => scripts.rupture_zones.classesAround(L.latLng(endsOf(chain)[1]), chain.values.get("target_id"), null));
  const [classes] = zones;
  for (let at = classes.length - 1; at >= 0; at -= 1) {
    for (const { style, footprints } of zones.map((each) => each[at])) {
      stage.draw(...footprints.map((each) => L.polygon(each.latLngs, { ...style(each), className: "domino-zone" })));
    }
  }
  stage.focusOn(L.latLngBounds(zones.flat().flatMap(({ footprints }) => footprints.flatMap(({ latLngs }) => latLngs.flat(2)))));
  return legendTable([], classes.map((each) => row(each.label())));
}

function chainList(title, chains, column) {
  const entryOf = ({ values }) => {
    const id = values.get(column);
    return el("div", null, entry(items.has(id) ? goTo(id) : null, itemName(id), percent(values.get("probability"))), el("div", { className: "help" }, values.get("chain")));
  };
  return chains.length > 0 && [heading(title), el("div", { className: `chains ${column}` }, shortList(chains, entryOf, 6))];
}

tell(12, (subject, stage) => {
  const id = selectedItem();
  if (id === null) {
    const open = () => (view.tab.click(), visit(subject));
    return isItem(subject) && chainsWith("source_id", subject.values.get("id")).length > 0 && entry(open, say("see_domino"));
  }
  const chains = chainsWith("source_id", id);
  const likely = chains.filter((chain) => chanceOf(chain) >= threshold);
  const released = likely.filter(({ values }) => scripts.zones.sizesOf.has(values.get("target_id")));
  stage.draw(arrowsOf(likely));
  if (likely.length) stage.focusOn(L.latLngBounds(likely.flatMap(endsOf)));
  const isPartial = isThinned("domino_chains");
  const spread = likely.length || isPartial ? say("draws_in", likely.length, percent(threshold)) : say("draws_in_none", percent(threshold));
  return [
    (likely.length > 0 || scripts.zones.sizesOf.has(id)) && el("p", null, spread),
    isPartial && warning(say("chains_thinned")),
    released.length > 0 && [withZones, withZones.control.checked && drawZones(released, stage)],
    chainList(say("drawn_in"), chains, "target_id"),
    chainList(say("drawn_in_by"), chainsWith("target_id", id), "source_id"),
  ];
});

// The risk that is mapped leaves escalation out unless the study asks for it.
const nearestBuilding = (place) =>
  rowsOf("buildings").map((building) => [boundsOf(building.shape).getCenter().distanceTo(place), building]).reduce((one, other) => (other[0] < one[0] ? other : one));

if (scripts.risk.riskView && !inRisk) {
  const { riskView, LOWEST } = scripts.risk;
  const outweighs = (values) => values.get("risk_domino_per_year") > Math.max(LOWEST, values.get("risk_per_year"));
  const outweighed = rowsOf("buildings").filter(({ values }) => outweighs(values)).length;
  riskView.add(10, outweighed ? warning(say("domino_outweighs", outweighed)) : help(say("domino_not_in_risk")));
  tell(21, (subject) => {
    if (!subject.onGround) return null;
    const added = subject.values?.get("risk_domino_per_year");
    if (added >= LOWEST) return (outweighs(subject.values) ? warning : help)(say("domino_adds", oneIn(added)));
    const mayMatter = outweighed && typeof added !== "number" && scripts.zones_here.levelsAt(subject).length;
    if (!mayMatter) return help(say("domino_not_in_risk"));
    const [distance, { values }] = nearestBuilding(subject.place);
    return warning(outweighs(values) ? say("domino_nearby", metres(Math.round(distance)), oneIn(values.get("risk_domino_per_year"))) : say("domino_not_in_risk"));
  });
}
