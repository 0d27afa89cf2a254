// The density of ignition sources.

const { rowsOf, pathsOf } = scripts.shapes;
const { pane } = scripts.layers;
const { addLayer, classOf, rampLegend } = scripts.legends;

const ignitionCells = pane("ignition", 315, L.canvas, { opacity: 0.85 });
const ignitionRamp = data.ignition;
const ignitionGrid = L.featureGroup(
  rowsOf("ignition_grid").flatMap(({ shape, values }) => {
    const color = classOf(values.get("sources_per_ha"), ignitionRamp);
    return pathsOf(shape, () => ({ renderer: ignitionCells, interactive: false, color, weight: 0.6, fillOpacity: 1 }));
  }),
);
addLayer(80, "ignition_grid", ignitionGrid, { look: { fill: ignitionRamp.colours[2] }, shown: false, legend: rampLegend(ignitionRamp) });
