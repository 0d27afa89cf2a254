// The tables and shapes that packing.py made.

const { tables, scale, middle } = data;

function unpackRing(steps) {
  const points = [];
  for (let at = 0, x = 0, y = 0; at < steps.length; at += 2) {
    x += steps[at];
    y += steps[at + 1];
    points.push([y / scale, x / scale]);
  }
  return points;
}

const unpacked = new Map();

// The features of a layer, each with its `layer`, `shape` and `values`. A layer that the map lacks has none.
function rowsOf(layer) {
  const table = tables[layer];
  if (table && !unpacked.has(layer)) {
    const cells = table.values.map((column) => (column.rows ? column.rows.map((code) => column.distinct[code]) : column));
    const valuesOf = (row) => new Map(table.columns.map((column, at) => [column, cells[at][row]]));
    unpacked.set(layer, table.shapes.map((shape, row) => ({ layer, shape, values: valuesOf(row) })));
  }
  return unpacked.get(layer) ?? [];
}

const hasColumn = (layer, column) => Boolean(tables[layer]?.columns.includes(column));
const byId = (rows, column = "id") => new Map(rows.map((row) => [row.values.get(column), row]));

// One Leaflet path for each dimension in a shape. `style` is given the dimension.
function pathsOf(shape, style) {
  const parts = [[], [], []];
  for (const [dimension, ...rings] of shape) parts[dimension].push(rings.map(unpackRing).map((ring) => (dimension && ring.length < 2 ? [ring[0], ring[0]] : ring)));
  return [
    parts[2].length && L.polygon(parts[2], style(2)),
    parts[1].length && L.polyline(parts[1].flat(), style(1)),
    ...parts[0].map(([[point]]) => L.circleMarker(point, { radius: 5, ...style(0) })),
  ].filter(Boolean);
}

// Even-odd rule, on the packed rings.
function holds(shape, { lat, lng }) {
  const [px, py] = [lng * scale, lat * scale];
  return shape.some(([dimension, ...rings]) => {
    let inside = false;
    for (const steps of dimension === 2 ? rings : []) {
      for (let at = 2, x = steps[0], y = steps[1]; at < steps.length; x += steps[at], y += steps[at + 1], at += 2) {
        if (y > py !== y + steps[at + 1] > py && px < x + ((py - y) / steps[at + 1]) * steps[at]) inside = !inside;
      }
    }
    return inside;
  });
}

const ringsOf = (shape) => shape.flatMap(([, ...rings]) => rings.map(unpackRing));
const boundsOf = (shape) => L.latLngBounds(ringsOf(shape).flat());

// Its centre if that lies inside it, and otherwise the middle of one of its edges.
function pointOn(shape) {
  const centre = boundsOf(shape).getCenter();
  if (holds(shape, centre)) return centre;
  const [ring] = ringsOf(shape);
  return L.latLngBounds([Math.floor, Math.ceil].map((round) => ring[round((ring.length - 1) / 2)])).getCenter();
}

// About so many places, spread along its outline, and never fewer than one on each edge.
function placesAlong(shape, count) {
  const edges = ringsOf(shape).flatMap((ring) => ring.slice(1).map((end, at) => [L.latLng(ring[at]), L.latLng(end)]));
  const step = edges.reduce((sum, [from, to]) => sum + from.distanceTo(to), 0) / count || 1;
  return edges.flatMap(([from, to]) => {
    const length = Math.ceil(from.distanceTo(to) / step);
    return Array.from({ length }, (_, at) => L.latLng(from.lat + ((to.lat - from.lat) * at) / length, from.lng + ((to.lng - from.lng) * at) / length));
  });
}

// The shapes lie within 180° of the middle, so at the 180th meridian their longitudes run past it.
const amongShapes = ({ lat, lng }) => L.latLng(lat, L.Util.wrapNum(lng, [middle - 180, middle + 180]));

const isThinned = (layer) => data.thinned.some((each) => each.layer === layer);

return { tables, unpackRing, rowsOf, hasColumn, byId, pathsOf, holds, ringsOf, boundsOf, pointOn, placesAlong, amongShapes, isThinned };
