// Buildings, coloured by the harm to people there, or by the worst zone that is switched on.

const { colours, tables, el, say, percent, features, addLayer, classOf, rampLegend } = scripts.core;
const { bySeverity, shownHazards, legend } = scripts.zones;

let otherFill = null; // of a later analysis, while it colours the buildings
const hasLethality = Boolean(tables.buildings?.columns.includes("lethality"));
const buildingColouring = el(
  "select",
  { id: "building-colouring", onchange: () => map.fire("hazardschange") },
  [...(hasLethality ? ["lethality"] : []), "worst_zone"].map((value) => el("option", { value }, say(value))),
);

// White, not the grey of those outside: a building in a zone that is switched off is still in it.
function buildingFill(values) {
  if (otherFill) return otherFill(values);
  if (buildingColouring.value === "lethality") return classOf(values.get("lethality"), data.lethality);
  return bySeverity.find((level) => shownHazards.has(level.hazard) && values.get(level.hazard) === level.level)?.colour ?? "#ffffff";
}

const buildingStyle = (values) => ({ color: colours.outline, weight: 0.8, fillColor: buildingFill(values), fillOpacity: 1 });
const outsideStyle = () => ({ color: colours.road, weight: 0.8, fillColor: colours.building, fillOpacity: 1 });
const buildingTitle = (values) => values.get("name") ?? say("building", values.get("id"));
const buildings = features("buildings", 30, buildingStyle, buildingTitle);

const lethalityKey = el("div", null, rampLegend(data.lethality, percent), el("p", { className: "help" }, say("lethality_help")));
const zoneKey = el("p", { className: "help" }, say("worst_zone_help"));
const buildingKey = el("div", { id: "building-key", className: "choice" }, el("label", null, say("buildings_by"), " ", buildingColouring), lethalityKey, zoneKey);

function styleBuildings() {
  const byZone = buildingColouring.value === "worst_zone";
  [lethalityKey.hidden, zoneKey.hidden, buildingKey.hidden] = [byZone, !byZone, Boolean(otherFill)];
  legend.classList.toggle("by-zone", byZone && !otherFill);
  buildings.eachLayer((path) => path.setStyle(buildingStyle(path.values)));
}
map.on("hazardschange", styleBuildings);
styleBuildings();
if (buildings.getLayers().length) legend.before(buildingKey);

addLayer(60, "buildings", buildings, { fill: "#ffffff", line: colours.outline, weight: 1 });
const buildingsNearby = features("buildings_nearby", 20, outsideStyle, buildingTitle);
addLayer(70, "buildings_nearby", buildingsNearby, {
  fill: colours.building,
  line: colours.road,
  weight: 1,
});

for (const group of [buildings, buildingsNearby]) group.on("click", scripts.spot.showSpot);

function colourBy(fill) {
  otherFill = fill;
  map.fire("hazardschange");
}

return { buildingTitle, colourBy };
