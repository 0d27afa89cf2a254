// A click anywhere tells the zones, the risk and the planning status there, whichever layers are shown.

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

function zonesAt(place) {
  const inside = (level) => (level.radii ? withinStroke(level, place) : holds(level.shape, place));
  const worst = hazards.map((hazard) => data.levels.find((level) => level.hazard === hazard && inside(level)));
  const levels = [...worst.filter(Boolean), ...data.protection.filter((level) => inside(level))];
  const rows = levels.map((level) => spotRow(words.hazard[level.hazard], words.level[level.level]));
  return rows.length ? el("table", null, rows) : el("p", null, planned("no_zone"));
}

// The contours are a factor of ten apart, from 1e-4 down to 1e-8.
function riskAt(place) {
  if (!data.risk) return planned("not_computed");
  const level = rowsOf("risk_contours").find(({ shape }) => holds(shape, place))?.values.get("level_per_year");
  const { bounds } = data.ramps.level_per_year;
  if (!level) return planned("risk_below", power(bounds[0] / 10));
  return level >= bounds.at(-1) ? say("per_year", power(level)) : planned("risk_between", power(level), power(10 * level));
}

function planningAt(place) {
  if (!data.landuse) return [el("p", null, planned("not_computed"))];
  const area = planningAreas.find(({ shape }) => holds(shape, place))?.values;
  const rows = Object.entries(words.use).map(([use, name]) => {
    const verdict = area?.get(use) ?? "allowed";
    return spotRow(name, words.verdict[verdict], swatch({ fill: colours.verdict[verdict], shape: "chip" }));
  });
  const rules = (area?.get("rules").split(" ") ?? []).map((key) => {
    const { text, status } = data.landuse.rule_texts[key];
    return el("p", null, text, status !== "checked" && el("i", null, " ", planned(`status_${status}`)));
  });
  return [el("table", null, rows), ...(area ? rules : [el("p", null, planned("no_rule"))]), el("p", { className: "help" }, data.landuse.disclaimer)];
}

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
      el("h3", null, planned("spot")),
      el("p", { className: "help" }, `${place.lat.toFixed(6)}, ${place.wrap().lng.toFixed(6)}`),
      el("h4", null, say("zones")),
      zonesAt(place),
      el("h4", null, words.layer.risk_contours),
      el("p", null, riskAt(place)),
      el("h4", null, planned("title")),
      planningAt(place),
      el("p", { className: "help" }, planned("spot_help")),
    ),
  );
}

map.on("click", showSpot);
map.on("deselect", () => spotMark.remove());
// A feature's popup stops the click before the map hears it. Sources keep the card for their own zones and chains.
for (const group of [buildings, buildingsNearby, ...planningGroups]) group.on("click", showSpot);
panel.firstChild.append(el("p", { className: "help" }, planned("click_help")));
