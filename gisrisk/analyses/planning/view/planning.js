// The view of what may be built, with the buildings and parcels that the rules touch. And the verdicts at a selected place.

const { words, fill, say, figure, metres, withPowers } = scripts.text;
const { colours, el, help, warning, heading, row } = scripts.core;
const { rowsOf, byId, pathsOf, holds } = scripts.shapes;
const { pane, showWhen } = scripts.layers;
const { swatch, washed, chip, keyOf, legendTable, layerSwitch } = scripts.legends;
const { tell } = scripts.selection;
const { features, titleOf } = scripts.features;
const { zoneGroup, levelSwatch } = scripts.zones;

const planned = (key, ...values) => fill(words.planning[key], ...values);

if (!data.landuse) {
  tell(50, ({ onGround }) => onGround && el("p", null, `${words.layer.planning}: `, el("b", null, say("not_computed")), "."));
  return;
}

const OPACITY = 0.45;
const { landuse, colours: { verdict: verdictColours } } = data;
const view = scripts.views.addView("planning", 40);
const areas = rowsOf("planning");
const isShown = () => view.isOpen() && !scripts.ruptures.selectedRupture();
words.rule = Object.fromEntries(Object.entries(landuse.rule_texts).map(([key, rule]) => [key, withPowers(rule.text)]));

function addAreas() {
  const renderer = pane("planningFills", 313, L.svg, { opacity: OPACITY, faded: true });
  const style = { renderer, interactive: false, smoothFactor: 0.2, stroke: false, fillOpacity: 1, className: "planning-area" };
  const group = L.layerGroup(areas.flatMap(({ shape, values }) => pathsOf(shape, () => style).map((path) => Object.assign(path, { values }))));
  const paint = () => group.eachLayer((path) => path.setStyle({ fillColor: verdictColours[path.values.get(use.value)] }));
  const use = el("select", { id: "planned-use", autocomplete: "off", onchange: paint }, Object.entries(words.use).map(([value, name]) => el("option", { value }, name)));
  paint();
  showWhen(group, view.isOpen);
  const rows = Object.entries(verdictColours).map(([verdict, colour]) => row([swatch({ fill: washed(colour, OPACITY) }), words.verdict[verdict]]));
  view.add(10, el("p", null, landuse.title), el("label", { className: "choice" }, planned("for_use"), " ", use), legendTable([], rows), help(planned("uncoloured")));
}

function addFindings() {
  const { breaches, buildings_assessed: assessed, fn_criterion: line } = landuse;
  if (assessed) view.add(20, el("p", null, planned("breaches", breaches.refused, breaches.conditional)));
  if (line) view.add(20, (line.met ? help : warning)(planned(line.met ? "fn_met" : "fn_not_met", line.highest, line.constant)));
  if (data.fn_gap) view.add(20, warning(data.fn_gap));
  view.add(50, help(landuse.disclaimer));
}

function addSwitch(name, group, options) {
  view.add(30, layerSwitch(name, group, { when: isShown, ...options }));
  return group;
}

function addLayers() {
  const radii = (level) => metres([...new Set(level.radii_m)].map(figure).join("–"));
  const protectionKey = legendTable([], data.protection.map((level) => row([levelSwatch(level), words.level[level.level]], radii(level))));
  addSwitch("protection", zoneGroup(data.protection), { label: words.hazard.protection, legend: protectionKey });

  const buildings = byId([...rowsOf("buildings"), ...rowsOf("buildings_nearby")]);
  const breachKind = { ...scripts.buildings.buildingKind("planning_breaches"), standsFor: ({ values }) => buildings.get(values.get("id")) };
  const breachStyle = (values) => ({ color: colours.outline, weight: 0.4, fillColor: verdictColours[values.get("verdict")], fillOpacity: 1 });
  const breachKey = keyOf(["refused", "conditional"].map((verdict) => [verdictColours[verdict], words.verdict[verdict]]));
  addSwitch("planning_breaches", features("planning_breaches", 35, breachStyle, breachKind), { legend: breachKey });

  const parcels = features("parcels", 10, () => ({ color: data.colours.parcel, weight: 2, fillOpacity: 0 }), { onGround: true });
  addSwitch("parcels", parcels, { look: { line: data.colours.parcel } });
  scripts.labels.addLabels(30, rowsOf("parcels").map((parcel) => ({ shape: parcel.shape, text: titleOf(parcel) })), (zoom) => zoom >= 14 && map.hasLayer(parcels));

  const stretchKind = { title: (values) => scripts.site.itemName(values.get("source_id")), borrowsNames: true };
  const stretches = (name, height, colourOf, weight) =>
    features(name, height, (values) => ({ color: colourOf(values), weight, lineCap: "butt" }), stretchKind);
  const classKey = keyOf(Object.entries(data.colours.class).map(([grade, colour]) => [colour, planned("class", grade)]));
  addSwitch("class_locations", stretches("class_locations", 46, (values) => data.colours.class[values.get("class_location")], 12), { legend: classKey, shown: false });
  addSwitch("high_consequence_areas", stretches("high_consequence_areas", 45, () => data.colours.consequence, 22), { look: { fill: data.colours.consequence }, shown: false });
}

addAreas();
addFindings();
addLayers();
scripts.zones_here.otherLevels.push(...data.protection);

tell(5, ({ layer, values }) => {
  if (layer !== "parcels") return null;
  const shares = ["refused", "conditional", "free"].map((part) => row(planned(`parcel_${part}`), planned("square_metres", Math.round(values.get(`${part}_m2`)))));
  return [heading(planned("whole_parcel", words.use[landuse.parcels?.use ?? "housing"])), el("table", { className: "legend parcel" }, shares)];
});

const breaches = byId(rowsOf("planning_breaches"));

function ruleText(key) {
  const { status } = landuse.rule_texts[key];
  return help(words.rule[key], status !== "checked" && el("i", null, " ", planned(`status_${status}`)));
}

tell(50, ({ onGround, layer, values, shape, place }) => {
  if (!onGround) return null;
  const area = areas.find((each) => holds(each.shape, place))?.values;
  const breach = ["buildings", "buildings_nearby", "planning_breaches"].includes(layer) && breaches.get(values.get("id"))?.values;
  const rows = Object.entries(words.use).map(([use, name]) => {
    const verdict = area?.get(use) ?? "allowed";
    return row(name, [words.verdict[verdict], area && chip(verdictColours[verdict])]);
  });
  const rules = area?.get("rules").split(" ") ?? [];
  const stands = breach && warning(planned(`stands_${breach.get("verdict")}`));
  // The rule meets another part of it, so the verdicts at the marked point would read too mild.
  if (breach && !rules.includes(breach.get("rule"))) return [stands, ruleText(breach.get("rule")), help(landuse.disclaimer)];
  return [
    stands,
    heading(shape ? planned("at_marked_point") : words.layer.planning),
    el("table", { className: "legend verdicts" }, rows),
    rules.map(ruleText),
    !area && help(planned("no_rule")),
    help(landuse.disclaimer),
  ];
});
