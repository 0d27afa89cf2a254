// Buildings, coloured by the worst zone that is switched on.

const bySeverity = [...data.levels].sort((a, b) => a.severity - b.severity);

function buildingStyle(values) {
  const worst = bySeverity.find((level) => shownHazards.has(level.hazard) && values.get(level.hazard) === level.level);
  return { color: worst ? colours.outline : colours.road, weight: 0.8, fillColor: worst ? worst.colour : colours.building, fillOpacity: 1 };
}

const buildingTitle = (values) => values.get("name") ?? say("building", values.get("id"));
const buildings = features("buildings", 30, buildingStyle, buildingTitle);
map.on("hazardschange", () => buildings.eachLayer((path) => path.setStyle(buildingStyle(path.values))));

addLayer("buildings", buildings, { fill: bySeverity.at(Math.floor(bySeverity.length / 2)).colour, line: colours.outline, weight: 1 });
addLayer("buildings_nearby", features("buildings_nearby", 20, buildingStyle, buildingTitle), {
  fill: colours.building,
  line: colours.road,
  weight: 1,
});
