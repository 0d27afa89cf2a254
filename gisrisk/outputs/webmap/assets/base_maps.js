// What lies under everything: the study's own picture, base maps from the internet, and the credits.

const { el, say, section } = scripts.core;
const { pictures, server, credits } = data.background;

// Leaflet takes an attribution as HTML.
const asText = (text) => el("span", null, text).innerHTML;
credits.forEach((credit) => map.attributionControl.addAttribution(asText(credit)));

// A tile layer asks for nothing until it is on the map.
const tiles = (address, credit, maxNativeZoom = 18) => L.tileLayer(address, { attribution: asText(credit), maxNativeZoom, maxZoom: 21 });
const esri = (service, credit) => tiles(`https://server.arcgisonline.com/ArcGIS/rest/services/${service}/MapServer/tile/{z}/{y}/{x}`, credit);

const baseMaps = {
  no_base: L.layerGroup(),
  ...(server && { own_tiles: tiles(server.address, server.credit, server.max_zoom) }),
  streets: esri("World_Street_Map", "Esri, HERE, Garmin, © OpenStreetMap contributors"),
  imagery: esri("World_Imagery", "Esri, Maxar, Earthstar Geographics"),
};

function baseChoice([name, layer]) {
  const onchange = () => {
    Object.values(baseMaps).forEach((other) => other.remove());
    layer.addTo(map);
  };
  const choice = el("input", { type: "radio", name: "base", value: name, checked: name === "no_base", autocomplete: "off", onchange });
  return el("label", null, choice, say(name));
}

function pictureSwitch() {
  // Above the base maps, which Leaflet has at 200, and below all that the study draws.
  Object.assign(map.createPane("background").style, { zIndex: 210, pointerEvents: "none" });
  const group = L.layerGroup(pictures.map(({ image, bounds }, zIndex) => L.imageOverlay(image, bounds, { pane: "background", zIndex })));
  const onchange = ({ target }) => (target.checked ? group.addTo(map) : group.remove());
  group.addTo(map);
  const box = el("input", { type: "checkbox", name: "background", checked: true, autocomplete: "off", onchange });
  return el("label", { className: "switch" }, box, el("span", null, say("own_background")));
}

section(
  90,
  say("base_map"),
  pictures.length > 0 && pictureSwitch(),
  el("div", { className: "choices", style: { flexWrap: "wrap", rowGap: 0 } }, Object.entries(baseMaps).map(baseChoice)),
  el("p", { className: "help" }, say("base_help"), " ", say("esri_terms", say("streets"), say("imagery"))),
);
