// Before and after, in figures. The buildings that enter and leave the zones are ringed on the maps.

const { words, figure, power } = scripts.text;
const { el, help, warning, heading, fold } = scripts.core;
const { tell, notice, fillWith } = scripts.shell;
const { frames, state } = scripts;

const RINGS = { entered: "#d0009a", left: "#00897b" };
const MOST_LISTED = 100;
const node = el("div", { id: "comparison" });

// Less is better in every row.
function pairRow(name, pair) {
  if (!pair || (pair.before === null && pair.after === null)) return null;
  const [before, after] = [pair.before, pair.after].map((value) => (value === null ? "–" : figure(value)));
  const className = before === after ? "" : pair.after > pair.before ? "up" : "down";
  return el("tr", null, el("th", null, name), el("td", null, before), el("td", { className }, after));
}

function table(title, ...rows) {
  const head = el("thead", null, el("tr", null, [title, words.report.site_before, words.report.site_after].map((text) => el("th", null, text))));
  return el("table", { className: "legend compared" }, head, el("tbody", null, rows));
}

// A building that has left the zones may be only on the earlier map.
function buildingsOf(ids) {
  const shapesOf = (name) => frames.surfaceOf(name).scripts.shapes;
  const known = shapesOf("after").byId(["before", "after"].flatMap((name) => shapesOf(name).rowsOf("buildings")));
  return ids.map((id) => known.get(id) ?? { values: new Map([["id", id]]) });
}

function ring(moves) {
  for (const surface of [frames.surfaceOf("before"), frames.surfaceOf("after")]) {
    const { map: on, L: leaflet, scripts: own } = surface;
    surface.rings?.remove();
    surface.ringPane ??= own.layers.pane("rings", 450, leaflet.canvas);
    const style = (color) => () => ({ renderer: surface.ringPane, interactive: false, color, weight: 3, fill: false });
    const paths = Object.entries(moves ? RINGS : {}).flatMap(([way, colour]) =>
      buildingsOf(moves[way].ids).flatMap(({ shape }) => (shape ? own.shapes.pathsOf(shape, style(colour)) : [])),
    );
    surface.rings = leaflet.layerGroup(paths).addTo(on);
  }
}

function movesOf(moves, way) {
  const { count, ids } = moves[way];
  const key = RINGS[way] && el("span", { className: "swatch", style: { border: `3px solid ${RINGS[way]}` } });
  const title = [key, tell(`buildings_${way}`, count)];
  if (!count) return key && el("p", { dataset: { way } }, title);
  const { map: on, scripts: own } = frames.surfaceOf("after");
  const entry = ({ shape, values }) =>
    el("button", { className: "entry", disabled: !shape, onclick: () => on.setView(own.shapes.pointOn(shape), 17) }, el("span", null, values.get("name") ?? values.get("id")));
  const list = fold(title, buildingsOf(ids.slice(0, MOST_LISTED)).map(entry), count > MOST_LISTED && help(scripts.text.say("more", count - MOST_LISTED)));
  list.dataset.way = way;
  return list;
}

function riskTable(risk) {
  return table(
    tell("risk_a_year"),
    pairRow(tell("highest_risk"), risk.highest_per_year),
    pairRow(words.report.site_deaths, risk.deaths_per_year),
    risk.fn.map((point) => pairRow(tell("accidents", point.n), point)),
    risk.levels.map((level) => pairRow(tell("area_above", power(level.level_per_year)), level.area_ha)),
  );
}

function planningTable({ housing_refused: refused, breaches }) {
  const counts = (verdict) => breaches && { before: breaches.before[verdict], after: breaches.after[verdict] };
  return table(words.layer.planning, pairRow(tell("land_refused"), refused.area_ha), ["refused", "conditional"].map((verdict) => pairRow(tell(`standing_${verdict}`), counts(verdict))));
}

function zoneTable(title, zones, key) {
  return table(title, zones.map((zone) => pairRow(`${words.hazard[zone.hazard] ?? zone.hazard}: ${words.level[zone.level] ?? zone.level}`, zone[key])));
}

state.events.on("maps", () => {
  const { comparison } = state.run();
  ring(comparison?.buildings);
  if (!comparison) return fillWith(node);
  const { zones, buildings, risk, planning, warnings, notices } = comparison;
  fillWith(
    node,
    el("h2", null, tell("compared")),
    warnings.map((text) => warning(text)),
    notices.map(notice),
    buildings && [heading(tell("buildings")), table("", pairRow(tell("in_zones"), buildings.in_zones)), ["entered", "left", "worse", "better"].map((way) => movesOf(buildings, way))],
    risk && [heading(words.report.site_risk), riskTable(risk)],
    planning && planningTable(planning),
    heading(words.report.site_zones),
    zoneTable(tell("zone_area"), zones, "area_ha"),
    fold(tell("zone_radius"), zoneTable("", zones, "most_radius_m")),
  );
});

return { node };
