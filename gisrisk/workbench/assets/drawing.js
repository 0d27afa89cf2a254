// Draws a line or an area on a map, a click for each corner.

const { el, help } = scripts.core;
const { tell, button, buttons } = scripts.shell;

const COLOUR = "#0050d0";
const SNAP = 8; // px

// `surface` has the `map` and its `L`. `done` is given the corners, as longitude and latitude, or null.
function draw(surface, least, done) {
  const { map: on, L: leaflet } = surface;
  const corners = [];
  const style = { color: COLOUR, weight: 3, interactive: false, renderer: leaflet.svg({ pane: "markerPane" }) };
  const [line, band] = [leaflet.polyline([], style), leaflet.polyline([], { ...style, dashArray: "4 6" })];
  const group = leaflet.layerGroup([line, band]).addTo(on);
  const isAt = (corner, point) => corner && on.latLngToContainerPoint(corner).distanceTo(point) < SNAP;
  const finishButton = button(tell("finish"), () => stop(true), { className: "action main", disabled: true, id: "finish" });

  const events = {
    click({ latlng, containerPoint }) {
      if (least > 2 && corners.length >= least && isAt(corners[0], containerPoint)) return stop(true);
      if (isAt(corners.at(-1), containerPoint)) return stop(true); // also the second click of a double one
      corners.push(latlng);
      line.setLatLngs(corners);
      group.addLayer(leaflet.circleMarker(latlng, { ...style, radius: 4, fillColor: "#fff", fillOpacity: 1 }));
      finishButton.disabled = corners.length < least;
    },
    mousemove: ({ latlng }) => band.setLatLngs(corners.length ? [corners.at(-1), latlng] : []),
    keydown: ({ originalEvent: { key } }) => ["Enter", "Escape"].includes(key) && stop(key === "Enter"),
  };

  function stop(isKept) {
    if (isKept && corners.length < least) return;
    on.off(events);
    group.remove();
    node.remove();
    setTimeout(() => on.doubleClickZoom.enable(), 500);
    done(isKept ? corners.map(({ lng, lat }) => [lng, lat]) : null);
  }

  on.on(events).doubleClickZoom.disable();
  const node = el("div", null, help(tell("drawing_help")), buttons(finishButton, button(tell("cancel"), () => stop(false))));
  return { node, cancel: () => stop(false) };
}

return { COLOUR, draw };
