// The layers whose features can be clicked and searched for.

const { words } = scripts.text;
const { rowsOf, pathsOf, pointOn, amongShapes } = scripts.shapes;
const { clickable } = scripts.layers;
const { select } = scripts.selection;

const kinds = new Map();

// How a layer's features are named. `standsFor` gives the feature of another layer that is told in the place of one.
// A layer that `borrowsNames`, as the stretches of a pipeline do, is found after the owner of the name.
function describe(layer, kind = {}) {
  const title = (values) => values.get("name") ?? values.get("id") ?? words.layer[layer];
  kinds.set(layer, { title, remark: () => words.layer[layer], onGround: false, borrowsNames: false, standsFor: () => null, ...kind });
}

const titleOf = (row) => String(kinds.get(row.layer).title(row.values));
const remarkOf = (row) => kinds.get(row.layer).remark(row.values);
const borrowsName = (row) => kinds.get(row.layer).borrowsNames;

function subjectOf(row, place = pointOn(row.shape)) {
  const { standsFor, onGround } = kinds.get(row.layer);
  const other = standsFor(row);
  return other ? subjectOf(other, place) : { ...row, row, place, onGround, title: titleOf(row), remark: remarkOf(row) };
}

// Draws a layer. `style` is given a feature's values and a dimension, and `height` orders the layers.
function features(layer, height, style, kind) {
  describe(layer, kind);
  const group = Object.assign(L.featureGroup(), { height });
  for (const row of rowsOf(layer)) {
    const options = (dimension) => ({ renderer: clickable, bubblingMouseEvents: false, ...style(row.values, dimension) });
    for (const path of pathsOf(row.shape, options)) group.addLayer(Object.assign(path, { row }));
  }
  return group.on("click", ({ propagatedFrom, latlng }) => select(subjectOf(propagatedFrom.row, amongShapes(latlng))));
}

const everyFeature = () => [...kinds].flatMap(([layer, { standsFor }]) => rowsOf(layer).filter((row) => row.shape.length && !standsFor(row)));

return { describe, features, titleOf, remarkOf, borrowsName, subjectOf, everyFeature };
