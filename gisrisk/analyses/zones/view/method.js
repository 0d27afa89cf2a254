// The view of the zones that the Ukrainian method draws.

const { say } = scripts.text;
const { help } = scripts.core;

if (!data.method_hazards.length) return {};

// Without the fire's heat, these are the only zones of most studies, and the map opens on them.
const methodView = scripts.views.addView("method", scripts.harm.hasHeat ? 20 : 5);
const methodLegend = scripts.zones.hazardLegend(methodView, data.method_hazards, () => true);
methodLegend.table.classList.add("colours-buildings");

const isOtherJet = data.method_hazards.includes("jet_fire") && !data.jet_by_method;
const notes = [data.method_hazards.includes("lel") && "lel_is_no_bound", isOtherJet && "jet_not_by_method", "zones_help"];
methodView.add(10, help(say("method_help")), methodLegend.table);
methodView.add(40, notes.map((note) => note && help(say(note))));
scripts.rupture_lists.listWorstIn(methodView, 50);

return { methodView, methodLegend };
