// The view of supply: the network drawn by what hangs on each element, the consumers, and the repairs of the plan.

const { say, percent } = scripts.text;
const { colours, el, help } = scripts.core;
const { rowsOf } = scripts.shapes;
const { swatch, classOf, rampLegend, layerSwitch } = scripts.legends;
const { features, titleOf } = scripts.features;

if (!data.sentences.length) return;

const view = scripts.views.addView("supply", 60, { without: ["ruptures"] });

function networkStyle(values, dimension) {
  const colour = classOf(values.get("supply_risk") / (data.supply.supply_risk || 1), data.shares);
  return dimension ? { color: colour, weight: 6 } : { color: colours.outline, weight: 1, radius: 7, fillColor: colour, fillOpacity: 1 };
}

const network = features("network", 55, networkStyle, { borrowsNames: true });
const verdictOf = (values) => (values.get("meets_requirement") ? "supplied" : "short");
const consumers = features("consumers", 75, (values) => ({ color: "#ffffff", weight: 2, radius: 9, fillColor: data.colours[verdictOf(values)], fillOpacity: 1 }));
const repairs = features("repairs", 45, () => ({ color: data.colours.repair, weight: 14, opacity: 0.6, radius: 9, fill: false }));

const dot = (verdict) => el("span", null, swatch({ fill: data.colours[verdict], shape: "dot" }), say(verdict));
const when = view.isOpen;
view.add(
  10,
  data.sentences.map((sentence) => el("p", null, sentence)),
  layerSwitch("network", network, { when, legend: [help(say("supply_help")), rampLegend(data.shares, percent)] }),
  layerSwitch("consumers", consumers, { when, legend: el("div", { className: "classes" }, dot("supplied"), dot("short")) }),
  layerSwitch("repairs", repairs, { when, look: { line: data.colours.repair, weight: 5, shape: "line" } }),
  help(say("no_zones_here")),
);
scripts.labels.addLabels(15, rowsOf("consumers").map((row) => ({ shape: row.shape, text: titleOf(row), clearance: 10 })), () => map.hasLayer(consumers));

scripts.selection.tell(10, ({ layer, values }) => {
  if (layer !== "consumers") return null;
  return [el("p", { className: "lead" }, say("hours_off", values.get("hours_off_per_year"))), verdictOf(values) === "short" && el("p", { className: "warning" }, say("falls_short"))];
});
