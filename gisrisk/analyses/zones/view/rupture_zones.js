// The zones of the selected rupture: those of the open view's hazards, or else its harm to people.

const { words, say, figure, metres } = scripts.text;
const { opacity, el, help, warning, row } = scripts.core;
const { pane } = scripts.layers;
const { chip, legendTable } = scripts.legends;
const { selectedRupture } = scripts.ruptures;
const { levels, zoneStyle, levelName, levelSwatch } = scripts.zones;
const { footprint, reachFrom } = scripts.footprints;
const { harmView, otherLegend, hasHeat, harms, harmLabel, harmPanes } = scripts.harm;
const { methodView, methodLegend } = scripts.method;

const harmFills = harmPanes("ruptureHarm", 338);
const ruptureFills = pane("ruptureFills", 340, L.svg, { opacity });
const ruptureLines = pane("ruptureLines", 350, L.svg);

// A class is one row of the rupture's legend: some levels, with how they and the buildings in them are drawn.
const harmClass = (harm) => ({
  name: harm.name,
  levels: harm.levels,
  label: () => harmLabel(harm),
  colour: harm.strong,
  style: () => ({ renderer: harmFills.get(harm), interactive: false, stroke: false, fillColor: harm.colour, fillOpacity: 1, smoothFactor: 0.2 }),
});
const levelClass = (level) => ({
  name: level.level,
  levels: [level],
  label: () => [levelSwatch(level), `${words.hazard[level.hazard]}: ${levelName(level)}`],
  colour: level.colour,
  style: ({ isDisc }) => ({ ...zoneStyle(level, ruptureFills, ruptureLines), ...(!isDisc && { fillOpacity: 0.3 }) }),
});

// Worst first.
function shownClasses() {
  if (methodView?.isOpen()) return methodLegend.shownLevels().map(levelClass);
  if (hasHeat) return harms.filter((harm) => harm.levels.length).map(harmClass);
  return [...levels].sort((a, b) => a.severity - b.severity).map(levelClass);
}

// Those of any rupture at a place, each with its footprints.
const classesAround = (place, source, azimuth, classes = shownClasses()) =>
  classes.map((each) => ({ ...each, footprints: each.levels.map((level) => footprint(place, source, level, azimuth)) }));

const reachOf = (footprints) => Math.max(0, ...footprints.map(({ radius }) => radius));
const isBuried = ({ footprints }, worse) => reachOf(footprints) <= reachOf(worse.flatMap((each) => each.footprints).filter(({ isDisc }) => isDisc));

// Set by a later analysis. It is given the classes and a function from a shape to its class, and returns a count for each.
const buildings = { recolour: null };

scripts.selection.tell(30, (_, stage) => {
  const rupture = selectedRupture();
  if (!rupture) return null;
  const { place, values } = rupture;
  const around = (classes) => classesAround(place, values.get("source_id"), values.get("azimuth_deg") ?? null, classes);
  const byHarm = hasHeat && !methodView?.isOpen();
  const classes = around().filter((each, at, all) => !byHarm || !isBuried(each, all.slice(0, at)));
  const outlined = hasHeat && harmView.isOpen() ? around(otherLegend.shownLevels().map(levelClass)) : [];
  const bounds = place.toBounds(100);
  for (const { name, style, footprints } of [...outlined, ...classes].reverse()) {
    for (const each of footprints) {
      const polygon = L.polygon(each.latLngs, { ...style(each), className: `rupture-zone ${name}` });
      stage.draw(polygon);
      bounds.extend(polygon.getBounds());
    }
  }
  stage.fadeView();
  stage.focusOn(bounds);

  const reach = reachFrom(place, classes.flatMap((each) => each.footprints));
  const classOf = (shape) => {
    const reached = reach(shape);
    return classes.find((each) => each.footprints.some((own) => reached.includes(own)));
  };
  const tally = buildings.recolour?.(classes, classOf);
  const rows = [...classes, ...outlined].map((each, at) => {
    const count = tally && at < classes.length ? [figure(tally[at]), chip(each.colour)] : "";
    const line = row(each.label(), metres(Math.ceil(reachOf(each.footprints))), count);
    line.dataset.class = each.name;
    return line;
  });
  return [
    el("div", { id: "rupture-legend" }, legendTable([byHarm ? say("someone_outdoors") : "", say("up_to"), tally ? say("buildings") : ""], rows)),
    !hasHeat ? warning(say("heat_not_drawn")) : !byHarm && help(say("method_help")),
  ];
});

return { classesAround, buildings };
