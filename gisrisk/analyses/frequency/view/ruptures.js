// Rupture points and defects. A click on a rupture selects it.

const { words, colours, tables, el, say, figure, percent, rowsOf, pathsOf, clickable, stack, details, features, section, addLayer, classOf, rampLegend, deselect, showCard } = scripts.core;

const selection = L.featureGroup().addTo(map);
const drawers = []; // each is given the selected point, draws in `selection`, and returns its part of the card
let selected = null;

function drawSelection() {
  selection.clearLayers();
  map.getContainer().classList.toggle("selecting", Boolean(selected));
  if (!selected) return;
  const parts = drawers.map((draw) => draw(selected));
  L.circleMarker(selected.getLatLng(), { pane: "markerPane", radius: 6, color: "#000", fillColor: "#fff", fillOpacity: 1, interactive: false }).addTo(selection);
  const repeated = selected.values.get("p_delayed_ignition") === selected.values.get("p_delayed_cautious") ? ["p_delayed_cautious"] : [];
  const title = say("rupture", selected.values.get("rupture_id"));
  showCard(details("ruptures", title, selected.values, ["rupture_id", "azimuth_deg", "hot_spot", ...repeated]), ...parts);
}

function selectRupture(point) {
  deselect();
  selected = point;
  drawSelection();
}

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

const ramps = {};
const colouring = el("select", { id: "colouring", onchange: styleRuptures }, el("option", { value: "plain" }, say("plain")));
const colouringLegend = el("div");

// Far out, plain points would be one smear, so they shrink into the line and stay clickable.
function styleRuptures() {
  const near = map.getZoom() >= 16.5;
  const column = colouring.value;
  const ramp = ramps[column];
  colouringLegend.replaceChildren(ramp ? rampLegend(ramp, column.startsWith("p_") ? percent : figure) : "");
  const plain = { radius: near ? 2.5 : 1, stroke: near, fillColor: near ? "#ffffff" : colours.pipeline };
  ruptures.eachLayer((point) =>
    point.setStyle(ramp ? { radius: 4.5, stroke: near, fillColor: classOf(point.values.get(column), ramp) } : plain),
  );
}
map.on("zoomend", styleRuptures);
styleRuptures();
const colourChoice = el("div", { className: "choice" }, colouringLegend);

function addColouring(column, ramp) {
  if (!tables.ruptures.columns.includes(column)) return;
  if (!Object.keys(ramps).length) colourChoice.prepend(el("label", null, say("colour_by"), " ", colouring));
  ramps[column] = ramp;
  colouring.append(el("option", { value: column }, say(column)));
}
addColouring("p_delayed_cautious", data.delayed);

const defects = features("defects", 70, () => ({ color: "#ffffff", weight: 1, fillColor: data.defect, fillOpacity: 1 }));
addLayer(30, "defects", defects, { fill: data.defect, shape: "dot" });
addLayer(90, "ruptures", ruptures, { fill: "#ffffff", line: colours.pipeline, weight: 1, shape: "dot" }, true, colourChoice);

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

section(
  80,
  hotSpots.length ? say("worst") : words.layer.ruptures,
  el("p", { className: "help" }, say("worst_help")),
  hotSpots.map(hotSpotEntry),
);

return { ruptures, ruptureById, selection, drawers, drawSelection, addColouring, spotEntry };
