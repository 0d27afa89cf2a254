// Base maps, and the opening of the first view.

const { el, say, section } = scripts.core;

const baseMaps = {
  no_base: L.layerGroup(),
  streets: L.tileLayer("https://server.arcgisonline.com/ArcGIS/rest/services/World_Street_Map/MapServer/tile/{z}/{y}/{x}", {
    attribution: "Esri, HERE, Garmin, © OpenStreetMap contributors",
    maxNativeZoom: 18,
    maxZoom: 21,
  }),
  imagery: L.tileLayer("https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}", {
    attribution: "Esri, Maxar, Earthstar Geographics",
    maxNativeZoom: 18,
    maxZoom: 21,
  }),
};

function baseChoice([name, layer]) {
  const onchange = () => {
    Object.values(baseMaps).forEach((other) => other.remove());
    layer.addTo(map);
  };
  const choice = el("input", { type: "radio", name: "base", value: name, checked: name === "no_base", autocomplete: "off", onchange });
  return el("label", null, choice, say(name));
}
section(90, say("base_map"), el("div", { className: "choices" }, Object.entries(baseMaps).map(baseChoice)), el("p", { className: "help" }, say("base_help")));

scripts.panel.showAll();
scripts.views.openFirst();
