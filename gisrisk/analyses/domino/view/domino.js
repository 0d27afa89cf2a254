// Domino effects: arrows for the strongest links, and for a chosen source its chains and the zones that they open.

const { words, tables, el, say, figure, percent, unpackRing, rowsOf, pane, toggle, swatch, section, deselect, showCard, features, addLayer } = scripts.core;
const { levels, bySeverity, shownHazards } = scripts.zones;
const { zonesOfSource, disc } = scripts.rupture_zones;

function dominoSection() {
  const { threshold } = data.domino;
  const spreaders = data.domino.by_harm ?? data.domino.by_spread;
  const arrowLines = pane("arrows", 450, L.svg);
  const widerFills = pane("widerFills", 335, L.svg);
  map.getPane("widerFills").style.opacity = 0.45;
  const ends = (row) => unpackRing(row.shape[0][1]);

  // The head is drawn in pixels, so arrows are made anew at each zoom.
  function arrow(row) {
    const chance = row.values.get("probability");
    const style = { renderer: arrowLines, interactive: false, className: "domino-arrow", color: data.colour, weight: 0.8 + 2.7 * chance, opacity: 0.45 + 0.5 * chance };
    const [from, to] = ends(row).map((point) => map.project(point));
    const length = from.distanceTo(to);
    if (length < 6) return [];
    const back = from.subtract(to).multiplyBy(Math.min(6 + 8 * chance, length / 2) / length);
    const barb = (side) => map.unproject(to.add(back).add(L.point(-back.y, back.x).multiplyBy(side)));
    return [L.polyline([ends(row), [barb(0.5), map.unproject(to), barb(-0.5)]], style)];
  }

  const chainsOf = new Map();
  for (const row of rowsOf("domino_chains")) {
    const source = row.values.get("source_id");
    if (!chainsOf.has(source)) chainsOf.set(source, []);
    chainsOf.get(source).push(row);
  }
  const strongest = rowsOf("domino_links");
  const drawn = L.featureGroup().addTo(map);
  let shown = false;
  let chosen = null;

  function widerZones(rows) {
    const released = rows.filter((row) => zonesOfSource.has(row.values.get("target_id")));
    return [...bySeverity].reverse().filter((level) => shownHazards.has(level.hazard)).flatMap((level) =>
      released.map((row) => {
        const [radius] = zonesOfSource.get(row.values.get("target_id"))[levels.indexOf(level)];
        return L.polygon(disc(L.latLng(ends(row)[1]), radius), { renderer: widerFills, interactive: false, stroke: false, fillColor: level.colour, fillOpacity: 1, className: "domino-zone" });
      }),
    );
  }

  function draw() {
    drawn.clearLayers();
    const rows = chosen ? chainsOf.get(chosen).filter((row) => row.values.get("probability") >= threshold) : shown ? strongest : [];
    [...(chosen ? widerZones(rows.slice(0, 60)) : []), ...rows.flatMap(arrow)].forEach((path) => drawn.addLayer(path));
  }

  function choose(source) {
    deselect();
    chosen = source;
    map.getContainer().classList.add("selecting");
    const entries = chainsOf.get(source).slice(0, 12).map(({ values }) =>
      el("tr", null, el("th", null, el("b", null, values.get("target_id")), el("div", { className: "help" }, values.get("chain"))), el("td", null, percent(values.get("probability")))),
    );
    showCard(el("div", { className: "details" }, el("h3", null, say("drawn_in", source)), el("table", null, entries)));
    draw();
  }

  map.on("zoomend hazardschange", draw);
  map.on("deselect", () => {
    chosen = null;
    draw();
  });
  // With the switch on, a click on a source or one of its ruptures shows its chains.
  const onSource = (event) => {
    const { values } = event.propagatedFrom;
    const source = values.get("source_id") ?? values.get("id");
    if (shown && chainsOf.has(source)) (map.closePopup(), choose(source));
  };
  for (const group of [scripts.site.pipelines, scripts.site.equipment, scripts.ruptures.ruptures]) group.on("click", onSource);

  const entry = ({ id, items_lost: lost }) => {
    const onclick = () => {
      choose(id);
      map.fitBounds(L.latLngBounds(chainsOf.get(id).flatMap(ends)), { padding: [120, 120], maxZoom: 18 });
    };
    return el("button", { className: "entry", onclick }, el("span", null, id), el("span", { className: "help" }, say("items_lost", figure(lost))));
  };
  const list = el("div", { id: "spreaders", hidden: true }, el("p", { className: "help" }, say("domino_help", percent(threshold))), spreaders.filter(({ id }) => chainsOf.has(id)).map(entry));
  const show = (on) => {
    shown = on;
    list.hidden = !on;
    deselect();
  };
  section(40, say("domino"), toggle("domino_links", words.layer.domino_links, false, show, swatch({ line: data.colour, weight: 3, shape: "line" })), list);
}

if (tables.walls) addLayer(30, "walls", features("walls", 55, () => ({ color: data.wall, weight: 4, lineCap: "butt" })), { line: data.wall, weight: 4, shape: "line" });
if (data.domino && tables.domino_links) dominoSection();
