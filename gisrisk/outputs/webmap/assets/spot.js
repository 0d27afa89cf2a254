// A click anywhere tells what each analysis knows of that place, whichever layers are shown.

const { el, say, deselect, showCard } = scripts.core;

// Even-odd rule, on the packed rings.
function holds(shape, { lat, lng }) {
  const [px, py] = [lng * data.scale, lat * data.scale];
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

const spotRow = (name, ...value) => el("tr", null, el("th", null, name), el("td", null, ...value));

const parts = [];

// `tell` is given the place, and returns what stands under the heading.
const addPart = (heading, tell) => parts.push({ heading, tell });
const spotMark = L.circleMarker([0, 0], { pane: "markerPane", radius: 5, color: "#000", fillColor: "#fff", fillOpacity: 1, interactive: false });

function showSpot({ latlng }) {
  // The shapes lie within 180° of the middle, so at the 180th meridian their longitudes run past it.
  const place = L.latLng(latlng.lat, L.Util.wrapNum(latlng.lng, [data.middle - 180, data.middle + 180]));
  deselect();
  spotMark.setLatLng(latlng).addTo(map);
  showCard(
    el(
      "div",
      { className: "details spot" },
      el("h3", null, say("spot")),
      el("p", { className: "help" }, `${place.lat.toFixed(6)}, ${place.wrap().lng.toFixed(6)}`),
      parts.flatMap(({ heading, tell }) => [el("h4", null, heading), tell(place)].flat()),
      el("p", { className: "help" }, say("spot_help")),
    ),
  );
}

map.on("click", showSpot);
map.on("deselect", () => spotMark.remove());

// A feature's popup stops the click before the map hears it, so such a group passes its clicks to `showSpot`.
return { holds, spotRow, addPart, showSpot };
