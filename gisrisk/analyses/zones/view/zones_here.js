// What the zones mean for the selected place or source: first for a person, and below hazard by hazard.

const { words, say, metres } = scripts.text;
const { el, help, warning, heading, row } = scripts.core;
const { holds, ringsOf, boundsOf, placesAlong } = scripts.shapes;
const { tell } = scripts.selection;
const { items, isItem } = scripts.site;
const { levels, hazards, sizesOf, liesIn, levelName, thresholdOf } = scripts.zones;
const { hasHeat, harms, worstHarm } = scripts.harm;

const otherLevels = []; // of later analyses

// A building that was assessed lies in a zone when any part of it does, so its own columns speak and not the point.
const isAssessed = ({ layer }) => layer === "buildings" || layer === "buildings_nearby";
const isIn = (subject, level) => (isAssessed(subject) ? subject.values.get(level.hazard) === level.level : liesIn(level, subject.place));
const levelsAt = (subject) => hazards.flatMap((hazard) => levels.find((level) => level.hazard === hazard && isIn(subject, level)) ?? []);

const lead = (harm, text) => el("p", { className: "lead", style: { borderColor: harm?.colour ?? "" }, dataset: { harm: harm?.name ?? "" } }, text);

function harmHere(subject) {
  const reached = levelsAt(subject);
  const harm = worstHarm(reached);
  const where = subject.shape && !isAssessed(subject) && heading(say("at_marked_point"));
  // A building's chance of death counts every effect, drawn or not, and the words must not fall short of it.
  const isDeadly = subject.layer === "buildings" && subject.values.get("lethality") >= 0.01;
  if (isDeadly && !["killed", "burnt"].includes(harm?.name)) return lead(data.harms[1], say("here_deadly"));
  if (harm?.name !== "killed" && !hasHeat && !isDeadly) return [where, lead(null, say("here_unknown")), warning(say("heat_not_drawn"))];
  if (!harm) return [where, lead(null, say(reached.length ? "here_no_harm_drawn" : "here_no_zone")), el("p", null, say("no_guarantee"))];
  const causes = reached.filter((level) => level.harm === harm.name).map((level) => words.hazard[level.hazard]);
  return [where, lead(harm, say(`here_${harm.name}`)), help(say("by_hazards", causes.join("; ")))];
}

// One point must not speak for a whole parcel or street.
function worseElsewhere(subject) {
  if (!hasHeat || !subject.onGround || !subject.shape || isAssessed(subject)) return null;
  const bounds = boundsOf(subject.shape);
  const onSources = [...items.values()].filter(({ shape }) => bounds.intersects(boundsOf(shape))).flatMap(({ shape }) => ringsOf(shape).flat());
  const enclosed = onSources.map((place) => L.latLng(place)).find((place) => holds(subject.shape, place));
  const places = [...placesAlong(subject.shape, 40), ...(enclosed ? [enclosed] : [])];
  const worst = harms.find((harm) => harm.levels.some((level) => [subject.place, ...places].some((place) => liesIn(level, place))));
  const isWorse = worst && worst.name !== worstHarm(levelsAt(subject))?.name;
  return isWorse && warning(say("worse_elsewhere", say(`harm_${worst.name}`).toLowerCase()));
}

function harmFrom(source) {
  const sizes = sizesOf.get(source);
  if (!sizes) return el("p", null, say("no_source"));
  if (!hasHeat) return warning(say("heat_not_drawn"));
  const reach = (...names) => metres(Math.ceil(Math.max(...levels.filter((level) => names.includes(level.harm)).map((level) => sizes[level.at][0]))));
  return lead(data.harms[0], say("source_harms", reach("killed"), reach("killed", "burnt")));
}

tell(9, worseElsewhere);
tell(10, (subject) => (subject.onGround ? harmHere(subject) : isItem(subject) && harmFrom(subject.values.get("id"))));

tell(80, (subject) => {
  if (!subject.onGround) return null;
  const own = subject.layer === "buildings" ? [] : levelsAt(subject); // a building's are among its values
  const reached = [...own, ...otherLevels.filter((level) => liesIn(level, subject.place))];
  const rows = reached.map((level) => row(words.hazard[level.hazard], [levelName(level), thresholdOf(level)].filter(Boolean).join(", ")));
  return rows.length > 0 && [heading(say("zones")), el("table", { className: "values zones" }, rows)];
});

return { otherLevels, levelsAt };
