// Buildings, coloured by the worst zone that is switched on.

let shownRisk = false;
const bySeverity = [...data.levels].sort((a, b) => a.severity - b.severity);

// White, not the grey of those outside: a building in a zone that is switched off is still in it.
function buildingStyle(values) {
  const risk = values.get("risk_per_year");
  if (shownRisk) return { color: colours.outline, weight: 0.8, fillColor: risk >= 1e-8 ? classOf(risk, data.ramps.level_per_year) : "#ffffff", fillOpacity: 1 };
  const worst = bySeverity.find((level) => shownHazards.has(level.hazard) && values.get(level.hazard) === level.level);
  return { color: colours.outline, weight: 0.8, fillColor: worst ? worst.colour : "#ffffff", fillOpacity: 1 };
}

const outsideStyle = () => ({ color: colours.road, weight: 0.8, fillColor: colours.building, fillOpacity: 1 });
const buildingTitle = (values) => values.get("name") ?? say("building", values.get("id"));
const buildings = features("buildings", 30, buildingStyle, buildingTitle);
map.on("hazardschange", () => buildings.eachLayer((path) => path.setStyle(buildingStyle(path.values))));

addLayer("buildings", buildings, { fill: "#ffffff", line: colours.outline, weight: 1 });
const buildingsNearby = features("buildings_nearby", 20, outsideStyle, buildingTitle);
addLayer("buildings_nearby", buildingsNearby, {
  fill: colours.building,
  line: colours.road,
  weight: 1,
});
