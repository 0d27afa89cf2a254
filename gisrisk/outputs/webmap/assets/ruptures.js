// Rupture points. A click on one draws its own zones.

const zonesOfSource = new Map(data.pipes.flatMap((pipe) => pipe.sources.map((source) => [source, pipe.zones])));
const ruptureFills = pane("ruptureFills", 340, L.svg);
const ruptureLines = pane("ruptureLines", 350, L.svg);
map.getPane("ruptureFills").style.opacity = data.opacity;
const selection = L.featureGroup().addTo(map);
let selected = null;

// Metres to degrees by the ellipsoid's radii of curvature: Leaflet's own circles are up to 0.5 % off.
function offset({ lat, lng }, east, north) {
  const radians = Math.PI / 180;
  const w = Math.sqrt(1 - 0.00669438 * Math.sin(lat * radians) ** 2);
  return [lat + (north * w ** 3) / 6335439.3 / radians, lng + (east * w) / (6378137 * Math.cos(lat * radians)) / radians];
}

function ruptureShape(point, radius, sector) {
  const azimuth = point.values.get("azimuth_deg") ?? null;
  const [sin, cos] = [Math.sin, Math.cos].map((turn) => (turn((azimuth * Math.PI) / 180) * radius) / 1000);
  return data.outlines[azimuth === null ? 0 : sector].map((ring) => [
    ring.map(([along, across]) => offset(point.getLatLng(), along * sin - across * cos, along * cos + across * sin)),
  ]);
}

function drawSelection() {
  selection.clearLayers();
  map.getContainer().classList.toggle("selecting", Boolean(selected));
  if (!selected) return;
  const sizes = zonesOfSource.get(selected.values.get("source_id"));
  const shown = data.levels.map((level, at) => [level, ...sizes[at]]).filter(([level]) => shownHazards.has(level.hazard));
  for (const [level, radius, sector] of [...shown].reverse()) {
    const style = { ...zoneStyle(level, ruptureFills, ruptureLines), className: `rupture-zone ${level.level}` };
    L.polygon(ruptureShape(selected, radius, sector), { ...style, ...(sector && { fillOpacity: 0.3 }) }).addTo(selection);
  }
  L.circleMarker(selected.getLatLng(), { pane: "markerPane", radius: 6, color: "#000", fillColor: "#fff", fillOpacity: 1, interactive: false }).addTo(selection);
  const radii = shown.map(([level, radius]) =>
    el("tr", null, el("th", null, levelSwatch(level), words.level[level.level]), el("td", null, metres(radius))),
  );
  const repeated = selected.values.get("p_delayed_ignition") === selected.values.get("p_delayed_cautious") ? ["p_delayed_cautious"] : [];
  const title = say("rupture", selected.values.get("rupture_id"));
  showCard(details(title, selected.values, ["rupture_id", "azimuth_deg", "hot_spot", ...repeated]), el("table", { className: "details" }, radii));
}

function selectRupture(point) {
  deselect();
  selected = point;
  drawSelection();
}

map.on("hazardschange", drawSelection);
map.on("deselect", () => {
  selected = null;
  drawSelection();
});
document.addEventListener("keydown", (event) => event.key === "Escape" && deselect());

const ruptures = L.featureGroup();
for (const { shape, values } of rowsOf("ruptures")) {
  const style = { renderer: clickable, color: colours.pipeline, weight: 1, fillOpacity: 1, bubblingMouseEvents: false };
  ruptures.addLayer(Object.assign(pathsOf(shape, () => style)[0], { values }));
}
ruptures.on("click", (event) => selectRupture(event.propagatedFrom));
stack.push({ group: ruptures, height: 60 });

const colourings = Object.keys(data.ramps).filter((column) => data.tables.ruptures.columns.includes(column));
const colouring = el(
  "select",
  { id: "colouring", onchange: styleRuptures },
  ["plain", ...colourings].map((value) => el("option", { value }, say(value))),
);
const colouringLegend = el("div");

// Far out, plain points would be one smear, so they shrink into the line and stay clickable.
function styleRuptures() {
  const near = map.getZoom() >= 16.5;
  const column = colouring.value;
  const ramp = data.ramps[column];
  colouringLegend.replaceChildren(ramp ? rampLegend(ramp, column.startsWith("p_") ? percent : figure) : "");
  const plain = { radius: near ? 2.5 : 1, stroke: near, fillColor: near ? "#ffffff" : colours.pipeline };
  ruptures.eachLayer((point) =>
    point.setStyle(ramp ? { radius: 4.5, stroke: near, fillColor: classOf(point.values.get(column), ramp) } : plain),
  );
}
map.on("zoomend", styleRuptures);
styleRuptures();
const colourChoice = el("div", { className: "choice" }, colourings.length > 0 && el("label", null, say("colour_by"), " ", colouring), colouringLegend);
addLayer("ruptures", ruptures, { fill: "#ffffff", line: colours.pipeline, weight: 1, shape: "dot" }, true, colourChoice);

const hotSpots = ruptures.getLayers().filter((point) => point.values.get("hot_spot") && (point.values.get("buildings") || point.values.get("fatalities")));
hotSpots.sort((a, b) => a.values.get("hot_spot") - b.values.get("hot_spot"));
const badges = L.layerGroup().addTo(map);
ruptures.on("add", () => badges.addTo(map)).on("remove", () => badges.remove());

const ruptureById = new Map(ruptures.getLayers().map((point) => [point.values.get("rupture_id"), point]));

// A numbered badge on the map, in `group`, and its line for the panel.
function spotEntry(point, number, remark, look, group) {
  const { values } = point;
  const badge = () => el("span", { className: `badge ${look}` }, number);
  const icon = L.divIcon({ html: badge(), className: `hot-spot ${look}`, iconSize: [18, 18], iconAnchor: [look ? 18 : 0, 18] });
  L.marker(point.getLatLng(), { icon, zIndexOffset: -100 * number }).on("click", () => selectRupture(point)).addTo(group);
  const onclick = () => {
    selectRupture(point);
    map.fitBounds(selection.getBounds(), { padding: [60, 60], maxZoom: 18 });
  };
  const source = values.get("source_id");
  const place = values.get("length_m") ? say("at", source, figure(values.get("chainage_m"))) : source;
  return el("button", { className: "entry", onclick }, badge(), el("span", null, place), el("span", { className: "help" }, remark));
}

function hotSpotEntry(point) {
  const [deaths, reached] = ["fatalities", "buildings"].map((column) => point.values.get(column));
  const remark = deaths && point.values.get("deaths_rank") ? say("kills", figure(deaths)) : say("reaches", figure(reached));
  return spotEntry(point, point.values.get("hot_spot"), remark, "", badges);
}

section(say("layers"), layerSwitches);
section(
  hotSpots.length ? say("worst") : words.layer.ruptures,
  el("p", { className: "help" }, say("worst_help")),
  hotSpots.map(hotSpotEntry),
);
