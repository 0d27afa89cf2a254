// The zones of a network too large for polygons: each source is painted with a round pen as wide as its zone.

const { say, metres } = scripts.text;
const { el } = scripts.core;
const { unpackRing, holds } = scripts.shapes;

const strokes = (data.strokes ?? []).map((shape) => {
  const paths = shape.flatMap(([dimension, ...rings]) => rings.map((ring) => ({ filled: dimension === 2, places: unpackRing(ring) })));
  for (const path of paths) path.points = path.places.map((place) => map.project(place, 0));
  return { paths, bounds: L.bounds(paths.flatMap((path) => path.points)) };
});

// The ellipsoid's radii of curvature, east and north, over the sphere of the map.
function metresPerUnit(lat) {
  const sin = Math.sin((lat * Math.PI) / 180);
  const w = Math.sqrt(1 - 0.00669438 * sin ** 2);
  const unit = (40075016.686 / 256) * Math.sqrt(1 - sin ** 2);
  return [unit / w, (unit * (1 - 0.00669438)) / w ** 3];
}

function paintLevel(pen, level, tile, scale, inset) {
  const [east, north] = metresPerUnit(map.unproject(tile.getCenter(), 0).lat);
  strokes.forEach(({ paths, bounds }, source) => {
    const reach = level.radii[source] / north + 3 / scale;
    const near = L.bounds(tile.min.subtract([reach, reach]), tile.max.add([reach, reach]));
    const width = (2 * level.radii[source] * scale) / north - inset;
    if (!level.radii[source] || width <= 0 || !near.intersects(bounds)) return;
    pen.setTransform(north / east, 0, 0, 1, 0, 0); // a circle on the ground is not quite one on the map
    const pixel = (point) => [((point.x - tile.min.x) * scale * east) / north, (point.y - tile.min.y) * scale];
    pen.lineWidth = width;
    for (const { points, filled } of paths) {
      pen.beginPath();
      points.forEach((point, at) => {
        const before = points[at - 1] ?? point;
        const seen = filled || near.intersects(L.bounds(before, point));
        const [x, y] = pixel(point);
        if (!at || !seen) pen.moveTo(x, y);
        if (seen) pen.lineTo(x + 0.01, y);
      });
      pen.stroke();
      if (filled) pen.fill();
    }
  });
}

function strokeLayer(levels, paneName) {
  const layer = L.gridLayer({ pane: paneName, maxZoom: 21, className: "zone-strokes" });
  layer.createTile = ({ x, y, z }) => {
    const [canvas, sheet] = [0, 1].map(() => el("canvas", { width: 256, height: 256 }));
    const scale = 2 ** z;
    const tile = L.bounds(L.point(x, y).multiplyBy(256 / scale), L.point(x + 1, y + 1).multiplyBy(256 / scale));
    const pen = sheet.getContext("2d");
    for (const level of levels) {
      pen.reset();
      Object.assign(pen, { lineCap: "round", lineJoin: "round", strokeStyle: level.colour, fillStyle: level.colour });
      paintLevel(pen, level, tile, scale, level.dash === null ? 0 : -2.5);
      pen.globalCompositeOperation = "destination-out";
      if (level.dash !== null) paintLevel(pen, level, tile, scale, 2.5);
      canvas.getContext("2d").drawImage(sheet, 0, 0);
    }
    return canvas;
  };
  return layer;
}

function withinStroke(level, { lat, lng }) {
  const here = map.project([lat, lng], 0);
  const [east, north] = metresPerUnit(lat);
  const local = (point) => L.point((point.x - here.x) * east, (point.y - here.y) * north);
  return strokes.some(({ paths, bounds }, source) => {
    const radius = level.radii[source];
    const margin = L.point(radius / north, radius / north);
    if (!radius || !bounds.intersects(L.bounds(here.subtract(margin), here.add(margin)))) return false;
    const reaches = ({ points }) => points.some((point, at) => L.LineUtil.pointToSegmentDistance(L.point(0, 0), local(points[at - 1] ?? point), local(point)) <= radius);
    return paths.some(reaches) || holds(data.strokes[source], { lat, lng });
  });
}

if (data.strokes) scripts.panel.caution(say("strokes", metres(2 * data.stroke_margin + 0.2)));

return { strokeLayer, withinStroke };
