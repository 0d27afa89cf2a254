// The ground that one level of one rupture covers, in metres east and north of the rupture.

const { ringsOf, holds } = scripts.shapes;
const { sizesOf } = scripts.zones;

// Places on the map are rounded to 6 cm, and the ground is taken as flat. A building that near an edge counts as inside.
const marginAt = (radius) => 0.15 + 3e-4 * radius;

// By the ellipsoid's radii of curvature: Leaflet's own circles are up to 0.5 % off.
function metresPerDegree(lat) {
  const radians = Math.PI / 180;
  const w = Math.sqrt(1 - 0.00669438 * Math.sin(lat * radians) ** 2);
  return [(6378137 * Math.cos(lat * radians) * radians) / w, (6335439.3 * radians) / w ** 3];
}

function offset({ lat, lng }, east, north) {
  const [perEast, perNorth] = metresPerDegree(lat);
  return [lat + north / perNorth, lng + east / perEast];
}

// A rupture that is not on a line has no direction, and covers a disc.
function footprint(place, source, level, azimuth = null) {
  const [radius, outline] = sizesOf.get(source)[level.at];
  const isDisc = azimuth === null || !outline;
  const [sin, cos] = [Math.sin, Math.cos].map((turn) => (turn((azimuth * Math.PI) / 180) * radius) / 1000);
  const rings = data.outlines[isDisc ? 0 : outline].map((ring) => ring.map(([along, across]) => L.point(along * sin - across * cos, along * cos + across * sin)));
  return { level, radius, isDisc, rings, latLngs: rings.map((ring) => [ring.map(({ x, y }) => offset(place, x, y))]) };
}

const ORIGIN = L.point(0, 0);
const edgesOf = (ring) => ring.map((point, at) => [ring[at - 1] ?? point, point]);
const side = (a, b, point) => (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
const toEdge = L.LineUtil.pointToSegmentDistance;

function gapBetween([a, b], [c, d]) {
  if (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) return 0;
  return Math.min(toEdge(a, c, d), toEdge(b, c, d), toEdge(c, a, b), toEdge(d, a, b));
}

function encloses(edges, { x, y }) {
  return edges.filter(([a, b]) => a.y > y !== b.y > y && x < a.x + ((y - a.y) / (b.y - a.y)) * (b.x - a.x)).length % 2 === 1;
}

// Gives a function of a shape: which of a rupture's `footprints` hold any part of it.
function reachFrom(place, footprints) {
  const [perEast, perNorth] = metresPerDegree(place.lat);
  const local = ([lat, lng]) => L.point((lng - place.lng) * perEast, (lat - place.lat) * perNorth);
  const borders = new Map(footprints.map((each) => [each, each.isDisc ? [] : each.rings.map((ring) => edgesOf([...ring, ring[0]]))]));
  return (shape) => {
    const walls = ringsOf(shape).flatMap((ring) => edgesOf(ring.map(local)));
    const distance = holds(shape, place) ? 0 : walls.reduce((least, wall) => Math.min(least, toEdge(ORIGIN, ...wall)), Infinity);
    return footprints.filter((each) => {
      const margin = marginAt(each.radius);
      if (!each.radius || distance > each.radius * (each.isDisc ? 1 : 1.003) + margin) return false;
      if (each.isDisc || distance === 0) return true;
      const meets = (border) => walls.some((wall) => encloses(border, wall[1]) || border.some((edge) => gapBetween(wall, edge) <= margin));
      return borders.get(each).some(meets);
    });
  };
}

return { offset, footprint, reachFrom };
