// Arrows from one item to another, thicker where the link is likelier.

const { unpackRing } = scripts.shapes;

const renderer = scripts.layers.pane("arrows", 470, L.svg);
const endsOf = (row) => unpackRing(row.shape[0][1]);

function arrow(row) {
  const chance = row.values.get("probability");
  const style = { renderer, interactive: false, className: "domino-arrow", color: data.colour, weight: 0.8 + 2.2 * chance, opacity: 0.45 + 0.5 * chance };
  const [from, to] = endsOf(row).map((point) => map.project(point));
  const length = from.distanceTo(to);
  // Items that touch, or lie within a few pixels, leave no room for a shaft.
  if (length < 6) return L.circleMarker(endsOf(row)[1], { ...style, radius: 9, weight: 2, opacity: 1, fill: false });
  const back = from.subtract(to).multiplyBy(Math.min(6 + 6 * chance, length / 2) / length);
  const barb = (side) => map.unproject(to.add(back).add(L.point(-back.y, back.x).multiplyBy(side)));
  return L.polyline([endsOf(row), [barb(0.45), map.unproject(to), barb(-0.45)]], style);
}

// The heads are drawn in pixels, so the arrows are made anew at each zoom.
function arrowsOf(rows) {
  const group = L.layerGroup(rows.map(arrow));
  const redraw = () => {
    group.clearLayers();
    for (const row of rows) group.addLayer(arrow(row));
  };
  return group.on("add", () => (redraw(), map.on("zoomend", redraw))).on("remove", () => map.off("zoomend", redraw));
}

return { endsOf, arrowsOf };
