// What was clicked or found is told in the panel, each script adding what it knows.
//
// A subject has a `place` and a `title`, and a feature has its `layer`, `shape` and `values` too. One that is
// `onGround` is somewhere that people may be, and is told of by the zones, the risk and the rules at its place.

const { say } = scripts.text;
const { el, help, warning } = scripts.core;
const { pathsOf, boundsOf, amongShapes } = scripts.shapes;
const { showPage, closePage } = scripts.panel;
const { pane, refresh } = scripts.layers;

const marks = pane("selected", 460, L.svg);
const drawn = L.layerGroup().addTo(map);
const parts = [];
let subject = null;
let told = null;
let focus = null;
let viewChanged = false;

// `part` is given the subject and returns its nodes, or nothing. It may use `stage` to draw for as long as it is shown.
const tell = (place, part) => parts.splice(parts.filter((each) => each.place <= place).length, 0, { place, part });

const stage = {
  draw: (...layers) => layers.forEach((layer) => drawn.addLayer(layer)),
  fadeView: () => map.getContainer().classList.add("selecting"),
  focusOn: (bounds) => (focus = bounds),
};

function mark({ shape, place, onGround }) {
  const style = { renderer: marks, interactive: false, className: "selected" };
  if (shape) stage.draw(...pathsOf(shape, () => ({ ...style, color: "#00b4f0", weight: 4, radius: 8, fill: false })));
  if (onGround) stage.draw(L.circleMarker(place, { ...style, radius: 4, color: "#000", weight: 2, fillColor: "#fff", fillOpacity: 1 }));
}

// If one part fails, the story of the place before must not stay in the panel.
function toldBy({ part }) {
  try {
    return part(subject, stage);
  } catch (error) {
    reportError(error);
    return warning(say("not_all_told"));
  }
}

map.on("refresh", () => {
  drawn.clearLayers();
  map.getContainer().classList.remove("selecting");
  if (!subject) return closePage("selection");
  const { title, remark, caution, shape, place, onGround } = subject;
  focus = shape ? boundsOf(shape) : place.toBounds(600);
  mark(subject);
  const marked = drawn.getLayers().length;
  const point = onGround && `${place.lat.toFixed(6)}, ${place.wrap().lng.toFixed(6)}`;
  const under = [remark, point && (shape ? say("marked_point", point) : point)].filter(Boolean).join(" · ");
  const story = [el("h2", null, title), under && help(under), caution && warning(caution), parts.map(toldBy)];
  // A new view needs its legend. The mark stays, and so does a story that draws in this view and has its own.
  if (viewChanged && drawn.getLayers().length === marked) return closePage("selection");
  showPage("selection", [story, onGround && help(say("spot_help"))], { renewed: told === subject });
  told = subject;
});

function select(chosen) {
  [subject, viewChanged] = [chosen, false];
  map.fire("select");
  refresh();
}

// Selects it and brings it into view.
function visit(chosen) {
  select(chosen);
  const margin = Math.min(...Object.values(map.getSize())) / 10;
  map.fitBounds(focus, { padding: [margin, margin], maxZoom: chosen.onGround ? 17 : 19, animate: false });
}

const placeAt = (latlng) => ({ place: amongShapes(latlng), title: say("spot"), onGround: true });

map.on("click", ({ latlng }) => select(placeAt(latlng)));
map.on("viewchange", () => (viewChanged = true));
map.on("back", () => select(null));

return { tell, select, visit, placeAt, selected: () => subject };
