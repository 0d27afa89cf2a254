// The zones of whole sources, hazard by hazard, and the legends that switch them.

const { words, say, figure, metres } = scripts.text;
const { counts, opacity, el, row } = scripts.core;
const { pathsOf, holds } = scripts.shapes;
const { pane, showWhen } = scripts.layers;
const { swatch, washed, chip, toggle } = scripts.legends;
const { strokeLayer, withinStroke } = scripts.strokes;

// `at` is a level's position among the sizes of a source.
const levels = data.levels.map((level, at) => ({ ...level, at }));
const hazards = [...new Set(levels.map((level) => level.hazard))];
const sizesOf = new Map(data.pipes.flatMap((pipe) => pipe.sources.map((source) => [source, pipe.zones])));

// Fills are opaque on a see-through pane, so that nested zones show their legend colour and not a mix.
const zoneFills = pane("zoneFills", 310, L.svg, { opacity, faded: true });
const zoneLines = pane("zoneLines", 330, L.svg, { faded: true });

function zoneStyle(level, fills, lines) {
  const common = { color: level.colour, interactive: false, smoothFactor: 0.2, className: `zone ${level.hazard}` };
  return level.dash === null
    ? { ...common, renderer: fills, weight: 1, fillOpacity: 1 }
    : { ...common, renderer: lines, weight: 2.5 * level.weight, dashArray: level.dash, lineCap: "butt", fillOpacity: 0 };
}

// Widest first.
function zoneGroup(drawn, fills = zoneFills) {
  const painted = drawn.filter((level) => level.radii);
  const [filled, outlined] = [true, false].map((fill) => painted.filter((level) => (level.dash === null) === fill));
  return L.layerGroup([
    ...(filled.length ? [strokeLayer(filled, fills.options.pane)] : []),
    ...(outlined.length ? [strokeLayer(outlined, "zoneLines")] : []),
    ...drawn.flatMap((level) => pathsOf(level.shape ?? [], () => zoneStyle(level, fills, zoneLines))),
  ]);
}

const liesIn = (level, place) => (level.radii ? withinStroke(level, place) : holds(level.shape, place));

// A level that only repeats its hazard's name has no more to say than that.
const levelName = (level) => (level.level === level.hazard && !level.threshold ? say("within") : words.level[level.level]);
const thresholdOf = (level) => (level.threshold ? `${figure(level.threshold)}\u00a0${words.unit[level.unit]}` : "");
const levelSwatch = (level) => swatch(level.dash === null ? { fill: washed(level.colour, opacity) } : { line: level.colour, dash: level.dash, weight: 2 * level.weight });

function legendRow(level) {
  const [least, most] = [level.least_radius_m, level.most_radius_m].map((radius) => figure(Math.round(radius)));
  const line = row([levelSwatch(level), levelName(level)], thresholdOf(level), metres(least === most ? most : `${least}–${most}`));
  line.dataset.level = `${level.hazard}.${level.level}`;
  if (level.buildings !== null) line.append(el("td", { className: "count" }, figure(level.buildings), chip(level.colour)));
  return line;
}

// The switches of some hazards in a view. `shownLevels` gives the levels that they leave on, worst first.
function hazardLegend(view, listed, isOnAtFirst) {
  const boxes = new Map();
  const bodies = listed.map((hazard) => {
    const own = levels.filter((level) => level.hazard === hazard);
    const label = toggle(hazard, words.hazard[hazard], isOnAtFirst(hazard));
    const body = el("tbody", null, el("tr", { className: "hazard" }, el("th", { colSpan: 4 }, label)), own.map(legendRow));
    boxes.set(hazard, label.control);
    showWhen(zoneGroup([...own].reverse()), () => view.isOpen() && label.control.checked);
    map.on("refresh", () => body.classList.toggle("off", !label.control.checked));
    return body;
  });
  const heads = ["", say("threshold"), say("radius"), ...(counts.buildings === null ? [] : [say("buildings")])];
  const table = el("table", { className: "legend hazards" }, el("thead", null, el("tr", null, heads.map((head) => el("th", null, head)))), bodies);
  const shownLevels = () => levels.filter((level) => boxes.get(level.hazard)?.checked).sort((a, b) => a.severity - b.severity);
  return { table, shownLevels };
}

scripts.values.cautions.set("heat_flux_kw_m2", say("heat_envelope"));

return { levels, hazards, sizesOf, zoneStyle, zoneGroup, liesIn, levelName, thresholdOf, levelSwatch, hazardLegend };
