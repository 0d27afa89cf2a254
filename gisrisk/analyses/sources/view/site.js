// Pipelines, equipment, fences and roads.

const { colours, rowsOf, pathsOf, pane, features, addLayer } = scripts.core;

const pipeStyle = (values, dimension) => ({
  color: colours.pipeline,
  weight: values.get("diameter_mm") > 700 ? 4 : 2.5,
  fillOpacity: dimension === 1 ? 0 : 1,
});

function equipmentStyle(values, dimension) {
  if (values.get("kind") === "pipe") return pipeStyle(values, dimension);
  return { color: colours.pipeline, weight: dimension === 1 ? 2 : 1, fillColor: colours.equipment, fillOpacity: 1 };
}

const pipelines = features("pipelines", 50, pipeStyle);
const equipment = features("equipment", 40, equipmentStyle);

const contextLines = pane("context", 320, L.canvas);
const context = L.featureGroup(
  rowsOf("context").flatMap(({ shape, values }) => {
    const kind = ["rail", "water"].includes(values.get("kind")) ? values.get("kind") : "road";
    const style = { renderer: contextLines, interactive: false, color: colours[kind], weight: 2.5 };
    return pathsOf(shape, () => ({ ...style, dashArray: kind === "rail" ? "8 6" : null }));
  }),
);
const fences = L.featureGroup(
  rowsOf("stations").flatMap(({ shape }) =>
    pathsOf(shape, () => ({ renderer: contextLines, interactive: false, color: colours.fence, weight: 1.5, dashArray: "6 3", fill: false })),
  ),
);

addLayer(10, "pipelines", pipelines, { line: colours.pipeline, weight: 3, shape: "line" });
addLayer(20, "equipment", equipment, { fill: colours.equipment, line: colours.pipeline, weight: 1 });
addLayer(40, "stations", fences, { line: colours.fence, dash: "6 3", weight: 1.5 });
addLayer(50, "context", context, { line: colours.road, weight: 3, shape: "line" });

return { pipelines, equipment };
