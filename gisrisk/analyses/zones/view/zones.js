// The zones of whole sources, and the legend that switches them.

const { words, colours, counts, opacity, el, say, figure, metres, pathsOf, pane, cautions, toggle, swatch, section } = scripts.core;
const { holds, spotRow, addPart } = scripts.spot;
const { strokeLayer, withinStroke } = scripts.strokes;

const hazards = [...new Set(data.levels.map((level) => level.hazard))];
const shownHazards = new Set(data.shown);
// Fills are opaque on a see-through pane, so that nested zones show their legend colour and not a mix.
const zoneFills = pane("zoneFills", 310, L.svg);
const zoneLines = pane("zoneLines", 330, L.svg);
map.getPane("zoneFills").style.opacity = opacity;

function zoneStyle(level, fills, lines) {
  const common = { color: level.colour, interactive: false, smoothFactor: 0.2, className: `zone ${level.hazard}` };
  return level.dash === null
    ? { ...common, renderer: fills, weight: 1, fillOpacity: 1 }
    : { ...common, renderer: lines, weight: 2.5 * level.weight, dashArray: level.dash, lineCap: "butt", fillOpacity: 0 };
}

// Widest first.
function zoneGroup(levels) {
  const painted = levels.filter((level) => level.radii);
  const [filled, outlined] = [true, false].map((fill) => painted.filter((level) => (level.dash === null) === fill));
  return L.layerGroup([
    ...(filled.length ? [strokeLayer(filled, "zoneFills")] : []),
    ...(outlined.length ? [strokeLayer(outlined, "zoneLines")] : []),
    ...levels.flatMap((level) => pathsOf(level.shape ?? [], () => zoneStyle(level, zoneFills, zoneLines))),
  ]);
}

const levelSwatch = (level) =>
  swatch(level.dash === null ? { fill: `color-mix(in srgb, ${level.colour} ${100 * opacity}%, white)` } : { line: level.colour, dash: level.dash, weight: 2 * level.weight });

function legendRow(level) {
  const [least, most] = [level.least_radius_m, level.most_radius_m].map((radius) => figure(Math.round(radius)));
  const chip = level.buildings > 0 && swatch({ fill: level.colour, line: colours.outline, weight: 1, shape: "chip" });
  return el(
    "tr",
    { dataset: { level: `${level.hazard}.${level.level}` } },
    el("td", null, levelSwatch(level), words.level[level.level]),
    el("td", null, level.threshold ? `${figure(level.threshold)} ${words.unit[level.unit]}` : ""),
    el("td", null, metres(least === most ? most : `${least}–${most}`)),
    level.buildings !== null && el("td", { className: "count" }, figure(level.buildings), chip || swatch({ shape: "chip" })),
  );
}

function hazardLegend(hazard) {
  const levels = data.levels.filter((level) => level.hazard === hazard);
  const group = zoneGroup([...levels].reverse());
  const body = el("tbody");
  const show = (on) => {
    if (on) (shownHazards.add(hazard), group.addTo(map));
    else (shownHazards.delete(hazard), group.remove());
    body.className = on ? "" : "off";
    map.fire("hazardschange");
  };
  const heading = toggle(hazard, words.hazard[hazard], shownHazards.has(hazard), show);
  body.append(el("tr", { className: "hazard" }, el("th", { colSpan: 4 }, heading)), ...levels.map(legendRow));
  show(shownHazards.has(hazard));
  return body;
}

const legendHeads = ["", say("threshold"), say("radius"), ...(counts.buildings === null ? [] : [say("buildings")])];
const legend = el("table", { id: "legend" }, el("thead", null, el("tr", null, legendHeads.map((head) => el("th", null, head)))), hazards.map(hazardLegend));
section(
  10,
  say("zones"),
  legend,
  [...data.zone_notes, say("zones_help")].map((text) => el("p", { className: "help" }, text)),
);

cautions.set("heat_flux_kw_m2", say("heat_envelope"));

const otherLevels = []; // of later analyses

function zonesAt(place) {
  const inside = (level) => (level.radii ? withinStroke(level, place) : holds(level.shape, place));
  const worst = hazards.map((hazard) => data.levels.find((level) => level.hazard === hazard && inside(level)));
  const levels = [...worst.filter(Boolean), ...otherLevels.filter((level) => inside(level))];
  const rows = levels.map((level) => spotRow(words.hazard[level.hazard], words.level[level.level]));
  return rows.length ? el("table", null, rows) : el("p", null, say("no_zone"));
}
addPart(say("zones"), zonesAt);

const bySeverity = [...data.levels].sort((a, b) => a.severity - b.severity);
return { levels: data.levels, bySeverity, shownHazards, otherLevels, legend, zoneStyle, zoneGroup, levelSwatch };
