// What may be built where, the protection zones, and the buildings and parcels that the rules touch.

const { words, colours, el, filled, say, figure, metres, rowsOf, pathsOf, pane, restack, features, toggle, swatch, panel, section } = scripts.core;
const { holds, spotRow, addPart, showSpot } = scripts.spot;
const { otherLevels, zoneGroup, levelSwatch } = scripts.zones;
const { buildingTitle } = scripts.buildings;

const planned = (key, ...values) => filled(words.planning[key], ...values);
const planningAreas = rowsOf("planning");

function planningSwitch(name, label, group, look, legend = el("div"), onShow = () => {}) {
  if (!group.getLayers().length) return [];
  legend.hidden = true;
  const show = (on) => {
    if (on) (group.addTo(map), onShow());
    else group.remove();
    legend.hidden = !on;
    restack();
  };
  return [toggle(name, label, false, show, look && swatch(look)), legend];
}

const keyOf = (entries) => el("div", { className: "classes" }, entries.map(([fill, name]) => el("span", null, swatch({ fill, shape: "chip" }), name)));
const verdictKey = (verdicts) => keyOf(verdicts.map((verdict) => [data.colours.verdict[verdict], words.verdict[verdict]]));

function areaSwitch() {
  const style = { renderer: pane("planningFills", 313, L.svg), interactive: false, smoothFactor: 0.2, stroke: false, fillOpacity: 1, className: "planning-area" };
  map.getPane("planningFills").style.opacity = 0.5;
  const group = L.layerGroup(planningAreas.flatMap(({ shape, values }) => pathsOf(shape, () => style).map((path) => Object.assign(path, { values }))));
  const paint = () => group.eachLayer((path) => path.setStyle({ fillColor: data.colours.verdict[path.values.get(use.value)] }));
  const use = el("select", { id: "planned-use", onchange: paint }, Object.entries(words.use).map(([value, name]) => el("option", { value }, name)));
  paint();
  const legend = el("div", { className: "choice" }, el("label", null, planned("for_use"), " ", use), verdictKey(["refused", "conditional", "allowed"]));
  // Two sets of filled areas cannot be read on top of each other.
  const clear = () => panel.querySelectorAll("[data-layer=destruction]:checked, [data-layer=risk_contours]:checked").forEach((box) => box.click());
  return planningSwitch("planning", words.layer.planning, group, null, legend, clear);
}

function protectionSwitch() {
  const group = zoneGroup(data.protection);
  const rows = data.protection.map((level) =>
    el("tr", null, el("td", null, levelSwatch(level), words.level[level.level]), el("td", null, metres([...new Set(level.radii_m)].map(figure).join("–")))),
  );
  return planningSwitch("protection", words.hazard.protection, group, null, el("table", { className: "legend" }, rows));
}

function featureSwitch(name, height, style, look, legend, title) {
  const group = features(name, height, style, title);
  group.on("click", showSpot);
  return planningSwitch(name, words.layer[name], group, look, legend);
}

function planningSection() {
  const { title, breaches, buildings_assessed: assessed, fn_criterion: line, disclaimer } = data.landuse;
  const breachStyle = (values) => ({ color: colours.outline, weight: 0.8, fillColor: data.colours.verdict[values.get("verdict")], fillOpacity: 1 });
  const lineStyle = (color, weight) => ({ color, weight, lineCap: "butt" });
  const classKey = keyOf(Object.entries(data.colours.class).map(([grade, colour]) => [colour, planned("class", grade)]));
  const source = (values) => values.get("source_id");
  const content = [
    el("p", null, title),
    ...areaSwitch(),
    ...protectionSwitch(),
    ...featureSwitch("planning_breaches", 35, breachStyle, null, verdictKey(["refused", "conditional"]), buildingTitle),
    ...featureSwitch("parcels", 10, () => ({ color: data.colours.parcel, weight: 2, fillOpacity: 0 }), { line: data.colours.parcel }),
    ...featureSwitch("class_locations", 46, (values) => lineStyle(data.colours.class[values.get("class_location")], 12), null, classKey, source),
    ...featureSwitch("high_consequence_areas", 45, () => lineStyle(data.colours.consequence, 22), { fill: data.colours.consequence }, undefined, source),
    assessed && el("p", null, planned("breaches", figure(breaches.refused), figure(breaches.conditional))),
    line && el("p", { className: line.met ? "" : "warning" }, planned(line.met ? "fn_met" : "fn_not_met", figure(line.highest), figure(line.constant))),
    el("p", { className: "help" }, disclaimer),
  ];
  section(20, planned("title"), ...content);
  otherLevels.push(...data.protection);
  words.rule = Object.fromEntries(Object.entries(data.landuse.rule_texts).map(([key, rule]) => [key, rule.text]));
}

function planningAt(place) {
  if (!data.landuse) return [el("p", null, say("not_computed"))];
  const area = planningAreas.find(({ shape }) => holds(shape, place))?.values;
  const rows = Object.entries(words.use).map(([use, name]) => {
    const verdict = area?.get(use) ?? "allowed";
    return spotRow(name, words.verdict[verdict], swatch({ fill: data.colours.verdict[verdict], shape: "chip" }));
  });
  const rules = (area?.get("rules").split(" ") ?? []).map((key) => {
    const { text, status } = data.landuse.rule_texts[key];
    return el("p", null, text, status !== "checked" && el("i", null, " ", planned(`status_${status}`)));
  });
  return [el("table", null, rows), ...(area ? rules : [el("p", null, planned("no_rule"))]), el("p", { className: "help" }, data.landuse.disclaimer)];
}

if (data.landuse) planningSection();
addPart(planned("title"), planningAt);
