// Buildings: their names, and their colours by the open view or by the selected rupture.

const { words, say, percent } = scripts.text;
const { colours, counts, help, warning, heading } = scripts.core;
const { rowsOf, hasColumn, isThinned } = scripts.shapes;
const { openView } = scripts.views;
const { addLayer, classOf, rampLegend, keyOf } = scripts.legends;
const { features, titleOf } = scripts.features;
const { selectedRupture } = scripts.ruptures;
const { harmView, otherLegend, hasHeat, harms, worstHarm } = scripts.harm;
const { methodView, methodLegend } = scripts.method;
const { levelsAt } = scripts.zones_here;

const kindOf = (layer) => ({
  title: (values) => values.get("name") ?? say("building", values.get("id")),
  remark: (values) => words.use[values.get("use_class")] ?? words.layer[layer],
  onGround: true,
});
const buildings = features("buildings", 30, () => ({ color: colours.outline, weight: 0.8, fillOpacity: 1 }), kindOf("buildings"));
const nearby = features("buildings_nearby", 20, () => ({ color: colours.road, weight: 0.8, fillColor: colours.building, fillOpacity: 1 }), kindOf("buildings_nearby"));
addLayer(60, "buildings", buildings, { look: { fill: "#ffffff", line: colours.outline, weight: 1 } });
addLayer(70, "buildings_nearby", nearby, { look: { fill: colours.building, line: colours.road, weight: 1 } });

if (counts.buildings_read > counts.buildings + rowsOf("buildings_nearby").length) scripts.search.gaps.push(say("far_buildings"));

// White, not the grey of those outside: a building in a zone that is not shown is still in it.
const UNMARKED = "#ffffff";
const fills = new Map(); // by view: gives the function from a building to its colour
let byRupture = new Map();

function colourIn(view, place, fill, ...legend) {
  fills.set(view, fill);
  if (rowsOf("buildings").length) view.add(place, legend);
}

const byZone = (legend) => () => {
  const shown = legend.shownLevels();
  return ({ values }) => shown.find((level) => values.get(level.hazard) === level.level)?.colour;
};

if (methodView) colourIn(methodView, 20, byZone(methodLegend), help(say("worst_zone_help")));
if (hasColumn("buildings", "lethality")) {
  const fill = ({ values }) => classOf(values.get("lethality"), data.lethality);
  colourIn(harmView, 20, () => fill, heading(say("lethality")), rampLegend(data.lethality, percent), help(say("lethality_help")));
} else if (hasHeat) {
  const fill = (row) => worstHarm(levelsAt(row))?.strong;
  colourIn(harmView, 20, () => fill, heading(say("buildings")), keyOf(harms.map((harm) => [harm.strong, say(`harm_${harm.name}`)])));
} else if (harmView) {
  otherLegend.table.classList.add("colours-buildings");
  colourIn(harmView, 20, byZone(otherLegend), help(say("worst_zone_help")));
}

// Buildings outside every source's zones are outside any one rupture's too, so only these are tested.
if (counts.buildings !== null) {
  scripts.rupture_zones.buildings.recolour = (classes, classOfShape) => {
    byRupture = new Map(rowsOf("buildings").map((row) => [row, classOfShape(row.shape)]));
    const found = [...byRupture.values()];
    return classes.map((each) => found.filter((other) => other === each).length);
  };
  scripts.selection.tell(45, () => selectedRupture() && [help(say("recoloured")), isThinned("buildings") && warning(say("counted_on_map"))]);
}

// From afar a building is smaller than its outline, which would hide its colour.
function paint() {
  const fill = selectedRupture() ? (row) => byRupture.get(row)?.colour : fills.get(openView())?.();
  const isFar = map.getZoom() < 16;
  buildings.eachLayer((path) => {
    const fillColor = fill?.(path.row) ?? UNMARKED;
    const color = !isFar ? colours.outline : fillColor === UNMARKED ? "#8d8d8d" : fillColor;
    if (path.options.fillColor !== fillColor || path.options.color !== color) path.setStyle({ fillColor, color, weight: color === fillColor ? 1.5 : 0.8 });
  });
}
map.on("refresh zoomend", paint);

// Schools and hospitals are labelled from afar, by their use if they have no name.
const isVulnerable = ({ values }) => ["school", "hospital"].includes(values.get("use_class"));
const isNamed = ({ values }) => Boolean(values.get("name"));
const vulnerable = rowsOf("buildings").filter(isVulnerable);
const labelsOf = (rows, look) => rows.map((row) => ({ shape: row.shape, look, text: isNamed(row) ? titleOf(row) : words.use[row.values.get("use_class")] }));
const { addLabels } = scripts.labels;
addLabels(5, labelsOf(vulnerable.filter(isNamed), "strong"), (zoom) => zoom >= 11 && map.hasLayer(buildings));
addLabels(20, labelsOf(vulnerable.filter((row) => !isNamed(row)), "strong"), (zoom) => zoom >= 14 && map.hasLayer(buildings));
addLabels(50, labelsOf(rowsOf("buildings").filter((row) => isNamed(row) && !isVulnerable(row))), (zoom) => zoom >= 15.5 && map.hasLayer(buildings));
addLabels(80, labelsOf(rowsOf("buildings_nearby").filter(isNamed)), (zoom) => zoom >= 16.5 && map.hasLayer(nearby));

return { buildingKind: kindOf, vulnerable, colourIn, classByRupture: (row) => byRupture.get(row) };
