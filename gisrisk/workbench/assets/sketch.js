// The map of a new study: its layers where they were read to lie, and a route to draw.

const { say, figure } = scripts.text;
const { el, colours, sections } = scripts.core;
const { pathsOf } = scripts.shapes;
const { tell, button, buttons } = scripts.shell;
const { field } = scripts.forms;

const LOOKS = {
  buildings: { color: colours.outline, weight: 0.5, fillColor: colours.building, fillOpacity: 1, radius: 2 },
  stations: { color: colours.fence, weight: 1.5, dashArray: "6 3", fill: false },
  equipment: { color: colours.pipeline, weight: 1, fillColor: colours.equipment, fillOpacity: 1 },
  pipelines: { color: colours.pipeline, weight: 3 },
};

map.zoomControl.remove();
L.control.zoom({ zoomInTitle: say("zoom_in"), zoomOutTitle: say("zoom_out") }).addTo(map);
L.control.scale({ imperial: false }).addTo(map);
map.attributionControl.setPrefix("Leaflet");

// With no base map, this is all that tells where one is.
const pointer = el("div", { className: "leaflet-control-attribution" });
Object.assign(L.control({ position: "topright" }), { onAdd: () => pointer }).addTo(map);
map.on("mousemove", ({ latlng }) => (pointer.textContent = say("lat_lon", latlng.lat.toFixed(5), latlng.wrap().lng.toFixed(5))));

const renderer = L.canvas();
const shown = L.featureGroup().addTo(map);
let extent = null;

function show(layers) {
  shown.clearLayers();
  for (const [role, look] of Object.entries(LOOKS)) {
    for (const shape of layers[role]?.shapes ?? []) pathsOf(shape, () => ({ renderer, interactive: false, ...look })).forEach((path) => shown.addLayer(path));
  }
  const bounds = shown.getBounds();
  if (bounds.isValid() && !bounds.equals(extent ?? [[0, 0], [0, 0]])) map.fitBounds((extent = bounds), { padding: [30, 30], maxZoom: 17, animate: false });
}

const place = field("place", tell("go_to"), { example: `${figure(49.5)} ${figure(27.5)}`, wide: true });
place.input.onchange = () => {
  const [found] = scripts.coordinates.readings(place.input.value);
  place.blame(found ? [] : [say("search_help")]);
  if (found) map.setView(found.place, 15, { animate: false });
};

// `done` is given each line that is drawn.
function routeTools(done, eraseLast) {
  const start = button(tell("draw_route"), () => {
    const drawing = scripts.drawing.draw({ map, L }, 2, (corners) => {
      start.disabled = false;
      map.getContainer().classList.remove("sketching");
      if (corners) done(corners);
    });
    start.disabled = true;
    map.getContainer().classList.add("sketching");
    start.parentNode.after(drawing.node);
  }, { id: "draw-route" });
  return [place.node, buttons(start, button(tell("erase_line"), eraseLast, { id: "erase-line" })), sections];
}

return { show, routeTools };
