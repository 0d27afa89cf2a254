// Contours of individual risk, and the hot spots of societal risk.

const { words, colours, opacity, el, say, figure, percent, rowsOf, pathsOf, pane, toggle, swatch, panel, section, classOf } = scripts.core;
const { holds, addPart } = scripts.spot;
const { ruptureById, addColouring, spotEntry } = scripts.ruptures;

const power = (value) => value.toExponential(0).replace("e-", "e−");

function riskSection() {
  const { levels, societal } = data.risk;
  const fills = pane("riskFills", 312, L.svg);
  map.getPane("riskFills").style.opacity = opacity;
  const colourOf = (level) => classOf(level * 1.001, data.contours);
  const widestFirst = rowsOf("risk_contours").reverse();
  const group = L.layerGroup(
    widestFirst.flatMap(({ shape, values }) => {
      const fillColor = colourOf(values.get("level_per_year"));
      const style = { renderer: fills, interactive: false, smoothFactor: 0.2, className: "risk-contour" };
      return pathsOf(shape, () => ({ ...style, color: colours.pipeline, weight: 0.7, fillColor, fillOpacity: 1 }));
    }),
  );
  const rows = [...widestFirst].reverse().map(({ values }) => {
    const level = values.get("level_per_year");
    const count = levels.find((each) => each.level_per_year === level)?.buildings;
    const name = el("td", null, swatch({ fill: colourOf(level) }), say("per_year", power(level)));
    return el("tr", null, name, count !== undefined && el("td", null, say("buildings_within", figure(count))));
  });
  const legend = el("table", { className: "legend", hidden: true }, rows);
  const buildingFill = (values) => (values.get("risk_per_year") >= 1e-8 ? classOf(values.get("risk_per_year"), data.contours) : "#ffffff");
  // Two sets of filled areas cannot be read on top of each other.
  const show = (on) => {
    const destruction = panel.querySelector("[data-layer=destruction]");
    if (on && destruction?.checked) destruction.click();
    if (on) group.addTo(map);
    else group.remove();
    legend.hidden = !on;
    scripts.buildings.colourBy(on ? buildingFill : null);
  };
  const content = [toggle("risk_contours", words.layer.risk_contours, false, show), legend];
  if (societal) {
    const spots = rowsOf("risk_hot_spots").map(({ values }) =>
      spotEntry(ruptureById.get(values.get("rupture_id")), values.get("rank"), percent(values.get("share")), "deadly", deadlyBadges),
    );
    const showSpots = (on) => (on ? deadlyBadges.addTo(map) : deadlyBadges.remove(), (list.hidden = !on));
    const list = el("div", { hidden: true }, spots);
    content.push(
      spots.length > 0 && toggle("risk_hot_spots", words.layer.risk_hot_spots, false, showSpots),
      list,
      el("p", null, say("deaths", figure(societal.deaths_per_year))),
    );
  }
  section(30, say("risk"), ...content, el("p", { className: "help" }, say("risk_help", data.probit)));
}

const deadlyBadges = L.layerGroup();
if (data.risk) riskSection();

// The contours are a factor of ten apart, from 1e-4 down to 1e-8.
function riskAt(place) {
  if (!data.risk) return say("not_computed");
  const level = rowsOf("risk_contours").find(({ shape }) => holds(shape, place))?.values.get("level_per_year");
  const { bounds } = data.contours;
  if (!level) return say("risk_below", power(bounds[0] / 10));
  return level >= bounds.at(-1) ? say("per_year", power(level)) : say("risk_between", power(level), power(10 * level));
}

addPart(words.layer.risk_contours, (place) => el("p", null, riskAt(place)));
addColouring("km_deaths_per_year", data.kilometres);
