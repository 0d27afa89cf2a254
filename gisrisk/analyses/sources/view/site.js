// Pipelines, equipment, fences and roads.

const { words, wordFor } = scripts.text;
const { colours } = scripts.core;
const { rowsOf, byId, pathsOf } = scripts.shapes;
const { pane } = scripts.layers;
const { addLayer } = scripts.legends;
const { describe, features, titleOf } = scripts.features;
const { addLabels } = scripts.labels;

const pipeStyle = (values, dimension) => ({
  color: colours.pipeline,
  weight: values.get("diameter_mm") > 700 ? 4 : 2.5,
  fillOpacity: dimension === 1 ? 0 : 1,
});

function equipmentStyle(values, dimension) {
  if (values.get("kind") === "pipe") return pipeStyle(values, dimension);
  return { color: colours.pipeline, weight: dimension === 1 ? 2 : 1, fillColor: colours.equipment, fillOpacity: 1 };
}

const kindOf = (layer) => (values) => [words.layer[layer], wordFor("kind", values.get("kind"))].filter(Boolean).join(": ");
const pipelines = features("pipelines", 50, pipeStyle, { remark: () => words.kind.pipeline });
const equipment = features("equipment", 40, equipmentStyle, { remark: kindOf("equipment") });
describe("context", { onGround: true, remark: (values) => wordFor("kind", values.get("kind")) ?? words.layer.context });
describe("stations", { onGround: true });

const contextLines = pane("context", 305, L.canvas);
const context = L.featureGroup(
  rowsOf("context").flatMap(({ shape, values }) => {
    const kind = ["rail", "water"].includes(values.get("kind")) ? values.get("kind") : "road";
    return pathsOf(shape, () => ({ renderer: contextLines, interactive: false, color: colours[kind], radius: 2, dashArray: kind === "rail" ? "8 6" : null }));
  }),
);

const isSparse = rowsOf("context").length < 200;

// From afar a town's streets run together, so they thin and fade until they are only a hint of where it lies.
function quietContext() {
  const closeness = Math.min(1, Math.max(isSparse ? 0.7 : 0, (map.getZoom() - 12) / 5));
  context.setStyle({ weight: 0.5 + 2 * closeness ** 2 });
  map.getPane("context").style.opacity = 0.4 + 0.5 * closeness;
}
map.on("zoomend", quietContext);
quietContext();

const fenceStyle = { renderer: pane("fences", 320, L.svg), interactive: false, color: colours.fence, weight: 1.5, dashArray: "6 3", fill: false };
const fences = L.featureGroup(rowsOf("stations").flatMap(({ shape }) => pathsOf(shape, () => fenceStyle)));

addLayer(10, "pipelines", pipelines, { look: { line: colours.pipeline, weight: 3, shape: "line" } });
addLayer(20, "equipment", equipment, { look: { fill: colours.equipment, line: colours.pipeline, weight: 1 } });
addLayer(40, "stations", fences, { look: { line: colours.fence, dash: "6 3", weight: 1.5 } });
addLayer(50, "context", context, { look: { line: colours.road, weight: 2, shape: "line" } });

const labelsOf = (rows) => rows.map((row) => ({ shape: row.shape, text: titleOf(row) }));
const ofKind = (isPipe) => rowsOf("equipment").filter(({ values }) => (values.get("kind") === "pipe") === isPipe);
addLabels(40, labelsOf(ofKind(false)), (zoom) => zoom >= 16.5 && map.hasLayer(equipment));
addLabels(60, labelsOf(ofKind(true)), (zoom) => zoom >= 18 && map.hasLayer(equipment));
addLabels(70, labelsOf(rowsOf("pipelines")), (zoom) => zoom >= 16 && map.hasLayer(pipelines));

// An item is a whole pipeline or a piece of equipment.
const items = byId([...rowsOf("pipelines"), ...rowsOf("equipment")]);
const isItem = ({ layer }) => layer === "pipelines" || layer === "equipment";
const itemName = (id) => (items.has(id) ? titleOf(items.get(id)) : id);
return { items, isItem, itemName };
