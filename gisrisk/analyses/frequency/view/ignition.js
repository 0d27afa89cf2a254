// The density of ignition sources.

const { rowsOf, pathsOf, pane, addLayer, classOf, rampLegend } = scripts.core;

const ignitionCells = pane("ignition", 315, L.canvas);
const ignitionRamp = data.ignition;
map.getPane("ignition").style.opacity = 0.85;
const ignitionGrid = L.featureGroup(
  rowsOf("ignition_grid").flatMap(({ shape, values }) => {
    const color = classOf(values.get("sources_per_ha"), ignitionRamp);
    return pathsOf(shape, () => ({ renderer: ignitionCells, interactive: false, color, weight: 0.6, fillOpacity: 1 }));
  }),
);
addLayer(80, "ignition_grid", ignitionGrid, { fill: ignitionRamp.colours[2] }, false, rampLegend(ignitionRamp));
