// Names and numbered badges on the map. They are placed by rank, and one that finds no free room waits for a closer zoom.

const { say } = scripts.text;
const { el } = scripts.core;
const { ringsOf, boundsOf, pointOn } = scripts.shapes;
const { addLayer } = scripts.legends;

const HEIGHT = 16, BADGE = 18, GAP = 2, LONGEST = 28, TWINS_APART = 160; // pixels, but for the longest in letters
const FONT = "600 11px system-ui, sans-serif";

const sets = [];
const placed = L.layerGroup().addTo(map);
const names = L.layerGroup([L.layerGroup()]); // stands for them all among the switches
addLayer(95, "labels", names, { label: say("labels") });

const ruler = Object.assign(el("canvas").getContext("2d"), { font: FONT });
const shortened = (text) => ([...text].length > LONGEST ? `${[...text].slice(0, LONGEST - 1).join("")}…` : text);

// Each label has a `shape`, a `text` and perhaps a `look` and a `clearance`; one with `onclick` is a badge. A lower rank is placed first.
function addLabels(rank, labels, when) {
  sets.push({ rank, when, labels: labels.filter(({ shape }) => shape.length) });
  sets.sort((a, b) => a.rank - b.rank);
}

const box = (x, y, width, height) => L.bounds([x, y], [x + width, y + height]);

// The rooms that a label may take, from the best. A badge touches its point with one corner.
function roomsOf(label) {
  const { x, y } = label.point;
  if (label.onclick) {
    return [[0, 1], [1, 1], [0, 0], [1, 0]].map(([left, up]) => ({ room: box(x - left * BADGE, y - up * BADGE, BADGE, BADGE), side: `corner-${left}${up}` }));
  }
  const width = Math.ceil(ruler.measureText(shortened(label.text)).width) + 6;
  const size = map.project(label.bounds.getSouthEast()).subtract(map.project(label.bounds.getNorthWest()));
  const [dx, dy] = [size.x, size.y].map((side) => (side > 140 ? 0 : side / 2) + (label.clearance ?? 5));
  const sides = { right: [x + dx, y - HEIGHT / 2], left: [x - dx - width, y - HEIGHT / 2], above: [x - width / 2, y - dy - HEIGHT], below: [x - width / 2, y + dy] };
  return Object.entries(sides).map(([side, corner]) => ({ room: box(...corner, width, HEIGHT), side, padding: GAP }));
}

function controlRooms() {
  const origin = map.getContainer().getBoundingClientRect();
  return [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
    const { x, y, width, height } = control.getBoundingClientRect();
    return box(x - origin.x, y - origin.y, width, height);
  });
}

function show(label, { room, side }) {
  const look = label.look ?? "";
  const html = label.onclick
    ? el("span", { className: `badge ${look} ${side}` }, label.text)
    : el("span", { className: `name ${look} ${side}`, style: { font: FONT, lineHeight: `${HEIGHT}px` } }, shortened(label.text));
  const icon = L.divIcon({ html, className: "map-label", iconSize: room.getSize(), iconAnchor: label.point.subtract(room.min) });
  const marker = L.marker(label.place, { icon, interactive: Boolean(label.onclick), keyboard: false }).addTo(placed);
  if (label.onclick) marker.on("click", label.onclick);
}

// A name stands beside the whole of an outline, but beside one point of a line. A badge stands on its shape.
function anchorOf({ shape, onclick }) {
  const isOutline = !onclick && ringsOf(shape).every((ring) => L.latLng(ring[0]).equals(ring.at(-1)));
  const bounds = isOutline ? boundsOf(shape) : pointOn(shape).toBounds(0);
  return { bounds, place: bounds.getCenter() };
}

function labelsInSight() {
  const seen = map.getBounds();
  const wanted = sets.flatMap(({ labels, when }) => (when(map.getZoom()) ? labels : [])).filter((label) => label.onclick || map.hasLayer(names));
  for (const label of wanted) if (!label.place) Object.assign(label, anchorOf(label));
  return wanted.filter(({ place }) => seen.contains(place)).map((label) => ({ ...label, point: map.latLngToContainerPoint(label.place) }));
}

// A hall is often both an item of equipment and a building, and one name does for both.
const areTwins = (one, other) =>
  !one.onclick && one.text.toLowerCase() === other.text.toLowerCase() && (one.point.distanceTo(other.point) < TWINS_APART || one.bounds.intersects(other.bounds));

function arrange() {
  placed.clearLayers();
  const [labels, screen, taken, written] = [labelsInSight(), L.bounds([0, 0], map.getSize()), controlRooms(), []];
  const isFree = ({ room, padding = 0 }) => {
    const padded = L.bounds(room.min.subtract([padding, padding]), room.max.add([padding, padding]));
    return screen.contains(room) && !taken.some((other) => other.overlaps(padded));
  };
  for (const label of labels) {
    const free = written.some((other) => areTwins(label, other)) ? [] : roomsOf(label).filter(isFree);
    const hidesNothing = ({ room }) => label.onclick || !labels.some(({ point }) => room.contains(point));
    const best = free.find(hidesNothing) ?? free[0];
    if (!best) continue;
    taken.push(best.room);
    written.push(label);
    show(label, best);
  }
}
map.on("moveend refresh", arrange);

return { addLabels };
