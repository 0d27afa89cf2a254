// The plot on the maps. It can be dragged whole, or by a corner.

const { COLOUR } = scripts.drawing;

const MOST_HANDLES = 40;
const STYLE = { color: COLOUR, weight: 3, fillOpacity: 0.2, radius: 9, bubblingMouseEvents: false };
const HANDLE = { className: "handle", radius: 4, weight: 2, fillColor: "#fff", fillOpacity: 1 };
const events = new L.Evented(); // "drag" and "drop", each with the `plot`

const mapped = (coordinates, move) => (typeof coordinates[0] === "number" ? move(coordinates) : coordinates.map((each) => mapped(each, move)));
const moved = (plot, move) => ({ type: plot.type, coordinates: mapped(plot.coordinates, move) });

// A degree of longitude shortens towards the poles, and the plot must keep its size.
function shifted(plot, from, to) {
  const stretch = Math.cos((from.lat * Math.PI) / 180) / Math.cos((to.lat * Math.PI) / 180);
  return moved(plot, ([lng, lat]) => [to.lng + (lng - from.lng) * stretch, lat + to.lat - from.lat]);
}

const withCorner = (plot, [x, y], { lng, lat }) => moved(plot, (corner) => (corner[0] === x && corner[1] === y ? [lng, lat] : corner));

// `after` gives the plot for a drag from one place to another.
function draggable(surface, path, after) {
  const { map: on } = surface;
  const node = path.getElement();
  node.onpointerdown = (down) => {
    const [from, container] = [on.mouseEventToLatLng(down), on.getContainer()];
    let plot = null;
    on.dragging.disable();
    container.setPointerCapture(down.pointerId);
    container.onpointermove = (move) => {
      if (!plot && Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) < 3) return;
      show((plot = after(from, on.mouseEventToLatLng(move))));
      events.fire("drag", { plot });
    };
    container.onlostpointercapture = () => {
      container.onpointermove = container.onlostpointercapture = null;
      on.dragging.enable();
      // The click that ends a drag would place a new plot.
      const swallow = (click) => click.stopPropagation();
      surface.body.addEventListener("click", swallow, true);
      setTimeout(() => surface.body.removeEventListener("click", swallow, true));
      if (plot) events.fire("drop", { plot });
    };
  };
}

function layerOf(surface, geometry, look) {
  const { L: leaflet, scripts: own } = surface;
  const style = { ...STYLE, ...look, renderer: (surface.outlines ??= leaflet.svg({ pane: "markerPane" })) };
  const coordsToLatLng = ([lng, lat]) => own.shapes.amongShapes({ lat, lng });
  return leaflet.geoJSON(geometry, { ...style, coordsToLatLng, pointToLayer: (_, place) => leaflet.circleMarker(place, style) });
}

function drawOn(surface, plot) {
  surface.outline?.remove();
  if (!plot) return;
  surface.outline = surface.L.featureGroup().addTo(surface.map);
  const add = (geometry, look, after) => {
    const drawn = layerOf(surface, geometry, { ...look, interactive: surface.isBare }).addTo(surface.outline);
    if (surface.isBare) drawn.eachLayer((path) => draggable(surface, path, after));
  };
  const near = moved(plot, ([lng, lat]) => [surface.scripts.shapes.amongShapes({ lat, lng }).lng, lat]);
  add(near, { className: "plot" }, (from, to) => shifted(near, from, to));
  const corners = surface.isBare && near.type === "Polygon" ? near.coordinates[0].slice(1) : [];
  for (const corner of corners.length <= MOST_HANDLES ? corners : []) add({ type: "Point", coordinates: corner }, HANDLE, (_, to) => withCorner(near, corner, to));
}

const show = (plot) => scripts.frames.surfaces().forEach((surface) => drawOn(surface, plot));

// Where a remedy would put the plot.
function preview(plot) {
  const surface = scripts.frames.surfaceOf("after");
  surface?.preview?.remove();
  if (plot) surface.preview = layerOf(surface, plot, { dashArray: "5 5", fillOpacity: 0.45, interactive: false, className: "preview" }).addTo(surface.map);
}

function bringIntoView() {
  const { map: on, outline } = scripts.frames.surfaceOf("after") ?? {};
  if (outline && !on.getBounds().contains(outline.getBounds())) on.panTo(outline.getBounds().getCenter(), { animate: false });
}

return { events, show, preview, bringIntoView };
