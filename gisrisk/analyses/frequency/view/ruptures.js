// Rupture points and defects, and what a selected rupture or source is told by.

const { words, say, figure, percent, metres, oneIn } = scripts.text;
const { colours, el } = scripts.core;
const { rowsOf, hasColumn, pointOn } = scripts.shapes;
const { viewAllows } = scripts.views;
const { addLayer, classOf, rampLegend, entry } = scripts.legends;
const { tell, visit, selected } = scripts.selection;
const { features, subjectOf } = scripts.features;
const { formats } = scripts.values;
const { items, isItem, itemName } = scripts.site;

function whereIs(values) {
  const source = itemName(values.get("source_id"));
  return values.get("length_m") ? say("at", source, values.get("chainage_m")) : source;
}

const title = (values) => say("rupture", String(values.get("rupture_id")));
const ruptures = features("ruptures", 60, () => ({ color: colours.pipeline, weight: 1, fillOpacity: 1 }), { title, remark: whereIs });

const ramps = {};
const colouring = el("select", { id: "colouring", onchange: styleRuptures }, el("option", { value: "plain" }, say("plain")));
const colouringLegend = el("div");
const colourChoice = el("div", null, colouringLegend);

// Far out, plain points would be one smear, so they shrink into the line and stay clickable.
function styleRuptures() {
  const near = map.getZoom() >= 16.5;
  const column = colouring.value;
  const ramp = ramps[column];
  colouringLegend.replaceChildren(ramp ? rampLegend(ramp, column.startsWith("p_") ? percent : figure) : "");
  const plain = { radius: near ? 2.5 : 1, stroke: near, fillColor: near ? "#ffffff" : colours.pipeline };
  ruptures.eachLayer((point) => point.setStyle(ramp ? { radius: 4.5, stroke: near, fillColor: classOf(point.row.values.get(column), ramp) } : plain));
}
map.on("zoomend", styleRuptures);
styleRuptures();

function addColouring(column, ramp) {
  if (!hasColumn("ruptures", column)) return;
  if (!Object.keys(ramps).length) colourChoice.prepend(el("label", { className: "choice" }, say("colour_by"), " ", colouring));
  ramps[column] = ramp;
  colouring.append(el("option", { value: column }, say(column)));
}
addColouring("p_delayed_cautious", data.delayed);

const defects = features("defects", 70, () => ({ color: "#ffffff", weight: 1, fillColor: data.defect, fillOpacity: 1 }));
addLayer(30, "defects", defects, { look: { fill: data.defect, shape: "dot" } });
addLayer(90, "ruptures", ruptures, { look: { fill: "#ffffff", line: colours.pipeline, weight: 1, shape: "dot" }, legend: colourChoice });

for (const column of ["rupture_id", "azimuth_deg", "hot_spot"]) formats.set(column, () => null);
formats.set("p_delayed_cautious", (chance, values) => (chance === values.get("p_delayed_ignition") ? null : percent(chance)));

// The selected rupture, if the view draws ruptures.
function selectedRupture() {
  const subject = selected();
  return subject?.layer === "ruptures" && viewAllows("ruptures") ? { values: subject.values, place: pointOn(subject.shape) } : null;
}

const rankOf = ({ values }) => values.get("deaths_rank") ?? values.get("rank") ?? Infinity;

function linkFrom({ layer, values }) {
  if (layer === "ruptures") return [items.get(values.get("source_id")), say("whole_source", itemName(values.get("source_id")))];
  const own = rowsOf("ruptures").filter((row) => row.values.get("source_id") === values.get("id"));
  const [worst] = own.sort((a, b) => rankOf(a) - rankOf(b));
  return [worst, say(worst && rankOf(worst) < Infinity ? "its_worst_rupture" : "a_rupture_of_it")];
}

tell(36, (subject) => {
  const { layer, values } = subject;
  if (layer !== "ruptures" && !isItem(subject)) return null;
  const [rate, length] = [values.get("rupture_per_year"), values.get("length_m")];
  const [other, link] = linkFrom(subject);
  return [
    rate > 0 && el("p", null, layer === "ruptures" && length ? say("stretch_fails", metres(length), oneIn(rate)) : say("it_fails", oneIn(rate))),
    other && entry(() => visit(subjectOf(other)), link, words.layer[other.layer]),
  ];
});

return { ruptures, selectedRupture, whereIs, addColouring };
