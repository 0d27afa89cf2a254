// Finds a feature by its name or id, and a place by its coordinates.

const { say } = scripts.text;
const { el, help, warning } = scripts.core;
const { bar, showPage, closePage } = scripts.panel;
const { entry } = scripts.legends;
const { select, visit, placeAt } = scripts.selection;
const { titleOf, remarkOf, borrowsName, subjectOf, everyFeature } = scripts.features;
const { readings } = scripts.coordinates;

const MOST_LISTED = 50;

const gaps = data.thinned.map(({ title, shown, total }) => say("search_thinned", title, shown, total));
const plain = (text) => String(text ?? "").normalize("NFD").replace(/[\p{M}'’ʼ`]/gu, "").toLowerCase().replace(/\s+/g, " ").trim();
let index = null;

// Whole names and ids first, then those that start so, then those that hold every word.
function matches(typed) {
  index ??= everyFeature().map((row) => {
    const keys = [titleOf(row), row.values.get("id")].map(plain);
    return { row, keys, text: `${keys.join(" ")} ${plain(remarkOf(row))}` };
  });
  const sought = plain(typed);
  const parts = sought.split(" ");
  const rankOf = ({ keys }) => (keys.includes(sought) ? 0 : keys.some((key) => key.startsWith(sought)) ? 1 : keys.some((key) => key.includes(sought)) ? 2 : 3);
  const found = sought ? index.filter(({ text }) => parts.every((part) => text.includes(part))) : [];
  return found.map((each) => ({ row: each.row, rank: rankOf(each) + (borrowsName(each.row) ? 0.5 : 0) })).sort((a, b) => a.rank - b.rank);
}

function readingOf({ place, swapped, distance, isFar }) {
  const [lat, lng] = [place.lat, place.wrap().lng].map((value) => value.toLocaleString(data.language, { maximumFractionDigits: 6 }));
  const name = say("lat_lon", lat, lng);
  const far = isFar && say("far_from_study", Math.round(distance / 1000));
  const caution = [say(swapped ? "read_swapped" : "read_as", name), far].filter(Boolean).join(" ");
  return { name, remark: far ? say("km_away", Math.round(distance / 1000)) : swapped && say("lon_first"), subject: () => ({ ...placeAt(place), caution }) };
}

const findingOf = ({ row }) => ({ name: titleOf(row), remark: remarkOf(row), subject: () => subjectOf(row) });

const input = el("input", { id: "search", type: "search", placeholder: say("search"), ariaLabel: say("search"), autocomplete: "off" });

// Lists what was found, and returns the one that is surely meant, if there is one.
function search() {
  const typed = input.value;
  select(null);
  if (!typed.trim()) return null;
  const [places, found] = [readings(typed).map(readingOf), matches(typed)];
  const entries = [...places, ...found.slice(0, MOST_LISTED).map(findingOf)];
  showPage("search", [
    el("h2", null, entries.length ? say("found", places.length + found.length) : say("not_found")),
    el("div", { id: "found" }, entries.map(({ name, remark, subject }) => entry(() => visit(subject()), name, remark))),
    found.length > MOST_LISTED && help(say("search_cut", MOST_LISTED)),
    !places.length && gaps.map((gap) => (found.length ? help : warning)(gap)),
    !entries.length && help(say("search_help")),
  ]);
  const whole = found.filter(({ rank }) => rank === 0);
  return whole.length === 1 ? findingOf(whole[0]) : places.length || found.length === 1 ? entries[0] : null;
}

function submit(event) {
  event.preventDefault();
  const meant = search();
  input.blur(); // a phone's keyboard would hide the answer
  if (meant) visit(meant.subject());
}

input.addEventListener("input", search);
map.on("select viewchange", () => closePage("search"));
map.on("back", () => (input.value = ""));
bar.append(el("form", { role: "search", onsubmit: submit }, input));

// `gaps` are sentences on what the map does not hold, and so cannot find.
return { gaps };
