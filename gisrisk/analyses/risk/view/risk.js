// The view of risk: contours of individual risk and the hot spots of societal risk. And the risk at a selected place.

const { words, say, power, figure, percent, people, odds, oneIn } = scripts.text;
const { colours, opacity, el, help, heading, row } = scripts.core;
const { rowsOf, byId, pathsOf, holds } = scripts.shapes;
const { pane, showWhen } = scripts.layers;
const { swatch, washed, classOf, legendTable } = scripts.legends;
const { tell } = scripts.selection;

// The contours are a factor of ten apart, and none is drawn below this.
const LOWEST = data.contours.bounds[0] / 10;
const contours = rowsOf("risk_contours").map(({ shape, values }) => ({ shape, level: values.get("level_per_year") }));
const colourOf = (risk) => classOf(risk, data.contours);

function addContours(view) {
  const renderer = pane("riskFills", 312, L.svg, { opacity, faded: true });
  const style = { renderer, interactive: false, smoothFactor: 0.2, className: "risk-contour", color: colours.pipeline, weight: 0.5, fillOpacity: 1 };
  showWhen(L.layerGroup([...contours].reverse().flatMap(({ shape, level }) => pathsOf(shape, () => ({ ...style, fillColor: colourOf(level) })))), view.isOpen);
  const { levels } = data.risk;
  const rows = contours.map(({ level }) => {
    const count = levels.find((each) => each.level_per_year === level)?.buildings;
    const line = row([swatch({ fill: washed(colourOf(level), opacity) }), say("or_more", oneIn(level))], `≥ ${power(level)}`, count === undefined ? "" : figure(count));
    line.dataset.risk = level.toFixed(8);
    return line;
  });
  const legend = rows.length > 0 && legendTable([say("yearly_chance"), say("a_year"), levels.length ? say("buildings") : ""], rows);
  view.add(10, legend, help(say("risk_outside", oneIn(LOWEST))));
  const fill = ({ values }) => (values.get("risk_per_year") >= LOWEST ? colourOf(values.get("risk_per_year")) : null);
  scripts.buildings.colourIn(view, 11, () => fill, help(say("risk_colours")));
  view.add(15, help(say("risk_help", words.model[data.probit] ?? data.probit)));
}

function addSocietal(view, deaths) {
  const ruptures = byId(rowsOf("ruptures"), "rupture_id");
  const spots = rowsOf("risk_hot_spots").map(({ values }) => ({ row: ruptures.get(values.get("rupture_id")), number: values.get("rank"), remark: percent(values.get("share")) }));
  const sentence = deaths > 0 && deaths < 1 ? say("deaths_seldom", deaths, odds(deaths)) : say("deaths", people(deaths));
  view.add(30, heading(say("societal")), el("p", null, sentence));
  if (spots.length) view.add(40, heading(words.layer.risk_hot_spots), scripts.rupture_lists.rankedList(spots, "deadly", view.isOpen), help(say("hot_spots_help")));
}

const riskView = data.risk && scripts.views.addView("risk", 30);
if (riskView) addContours(riskView);
if (data.risk?.societal) addSocietal(riskView, data.risk.societal.deaths_per_year);

function riskAt({ layer, values, place }) {
  const own = layer === "buildings" ? (values.get("risk_per_year") ?? null) : null;
  if (own !== null) return own < LOWEST ? say("risk_below", oneIn(LOWEST)) : oneIn(own);
  const level = contours.find(({ shape }) => holds(shape, place))?.level;
  if (!level) return say("risk_below", oneIn(LOWEST));
  return level >= data.contours.bounds.at(-1) ? say("or_more", oneIn(level)) : say("risk_between", oneIn(level), oneIn(10 * level));
}

tell(20, (subject) => subject.onGround && el("p", { className: "risk" }, say("risk_here"), " ", el("b", null, data.risk ? riskAt(subject) : say("not_computed")), "."));

tell(10, ({ layer, values }) => {
  if (layer !== "ruptures") return null;
  const [deaths, burst] = ["fatalities", "burst_fatalities"].map((column) => values.get(column) ?? null);
  const toll = deaths === null ? say("toll_unknown") : deaths < 1 ? say("toll_under_one") : say("toll", Math.round(deaths));
  return [el("p", { className: "lead" }, toll), burst >= 1 && el("p", null, say("burst_toll", Math.round(burst)))];
});
tell(44, ({ layer, values }) => layer === "ruptures" && (values.get("fatalities") ?? null) !== null && help(say("toll_help")));

for (const column of ["fatalities", "burst_fatalities"]) scripts.values.formats.set(column, people);
scripts.ruptures.addColouring("km_deaths_per_year", data.kilometres);

return { riskView, LOWEST };
