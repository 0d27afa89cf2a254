// The view of harm to people: the zones of all hazards, gathered by what they would do to someone outdoors.

const { say, figure, metres } = scripts.text;
const { counts, el, help, fold, row } = scripts.core;
const { hasColumn } = scripts.shapes;
const { pane, showWhen } = scripts.layers;
const { swatch, washed, legendTable } = scripts.legends;
const { levels, hazards, zoneGroup, hazardLegend } = scripts.zones;

const OPACITY = 0.55;
const hasHeat = hazards.includes("thermal");
const rankOf = (level) => data.harms.findIndex(({ name }) => name === level.harm);

// A level adds nothing to the picture if, for every pipe, a wider disc does as much harm.
function isSeen(level) {
  const covers = (sizes, other) => other.harm && rankOf(other) <= rankOf(level) && !sizes[other.at][1] && sizes[other.at][0] > sizes[level.at][0];
  return data.pipes.some(({ zones }) => zones[level.at][0] > 0 && !levels.some((other) => covers(zones, other)));
}

// Worst first.
const harms = data.harms
  .map((harm) => ({ ...harm, levels: levels.filter((level) => level.harm === harm.name && isSeen(level)) }))
  .filter((harm) => harm.levels.length || harm.buildings);
const worstHarm = (reached) => data.harms.find(({ name }) => reached.some((level) => level.harm === name));
const harmLabel = (harm) => [swatch({ fill: washed(harm.colour, OPACITY) }), say(`harm_${harm.name}`)];

// A renderer for each harm, the worst on top, in one see-through pane.
function harmPanes(name, zIndex, options) {
  pane(name, zIndex, L.svg, { opacity: OPACITY, ...options });
  return new Map(harms.map((harm, at) => [harm, pane(`${name}-${harm.name}`, harms.length - at, L.svg, { parent: name })]));
}

function addHarmZones(view) {
  for (const [harm, renderer] of harmPanes("harm", 309, { faded: true })) {
    showWhen(zoneGroup(harm.levels.map((level) => ({ ...level, hazard: `harm ${harm.name}`, colour: harm.colour, dash: null })), renderer), view.isOpen);
  }
  const assessed = counts.buildings !== null;
  const rows = harms.map((harm) => {
    const reach = Math.max(...levels.filter((level) => level.harm === harm.name).map((level) => level.most_radius_m));
    const line = row(harmLabel(harm), metres(Math.ceil(reach)), ...(assessed ? [figure(harm.buildings)] : []));
    line.dataset.harm = harm.name;
    return line;
  });
  const table = legendTable([say("someone_outdoors"), say("up_to"), ...(assessed ? [say("buildings")] : [])], rows);
  table.classList.add("harms");
  view.add(10, table, help(say("harm_help")));
}

// Without the fire's heat the zones would show far less harm than there is, so they are not gathered.
if (!hasHeat) scripts.panel.caution(say("heat_not_drawn"));

const others = hazards.filter((hazard) => !data.method_hazards.includes(hazard));
const harmView = others.length || hasColumn("buildings", "lethality") ? scripts.views.addView("harm", 10) : null;
const otherLegend = others.length > 0 && hazardLegend(harmView, others, (hazard) => !hasHeat && data.shown.includes(hazard));
if (hasHeat) {
  addHarmZones(harmView);
  harmView.add(60, fold(say("each_hazard"), otherLegend.table, help(say("zones_help")), data.zone_notes.map((note) => help(note))));
} else if (otherLegend) {
  harmView.add(10, el("div", null, otherLegend.table, help(say("zones_help"))));
}
if (harmView) scripts.rupture_lists.listWorstIn(harmView, 50);

return { harmView, otherLegend, hasHeat, harms, worstHarm, harmLabel, harmPanes };
