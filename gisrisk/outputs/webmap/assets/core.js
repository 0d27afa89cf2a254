// What all scripts share. Users' text reaches the page only through text nodes.

const { words, colours, counts } = data;
document.documentElement.lang = data.language;

function el(tag, properties, ...children) {
  const node = document.createElement(tag);
  const { style, dataset, ...rest } = properties || {};
  Object.assign(node, rest);
  Object.assign(node.style, style);
  Object.assign(node.dataset, dataset);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const wordFor = (group, key) => (Object.hasOwn(words[group] ?? {}, key) ? words[group][key] : undefined);
const filled = (phrase, ...values) => phrase.replace(/\{(\d)\}/g, (_, at) => values[at]);
const say = (key, ...values) => filled(words.map[key], ...values);

function figure(value) {
  if (typeof value === "boolean") return say(value ? "yes" : "no");
  if (typeof value !== "number") return value;
  if (value !== 0 && Math.abs(value) < 0.001) return value.toExponential(1);
  const digits = Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString(data.language, digits);
}

const percent = (chance) => (chance < 0.001 ? `< ${figure(0.1)} %` : `${figure(Math.round(chance * 1000) / 10)} %`);
const metres = (value) => `${figure(value)} ${words.unit.m}`;

function unpackRing(steps) {
  const points = [];
  for (let at = 0, x = 0, y = 0; at < steps.length; at += 2) {
    x += steps[at];
    y += steps[at + 1];
    points.push([y / data.scale, x / data.scale]);
  }
  return points;
}

function rowsOf(name) {
  const table = data.tables[name];
  if (!table) return [];
  const cells = table.values.map((column) => (column.rows ? column.rows.map((code) => column.distinct[code]) : column));
  return table.shapes.map((shape, row) => ({
    shape,
    values: new Map(table.columns.map((column, at) => [column, cells[at][row]])),
  }));
}

// One Leaflet path for each dimension in a packed shape. `style` is given the dimension.
function pathsOf(shape, style) {
  const parts = [[], [], []];
  for (const [dimension, ...rings] of shape) parts[dimension].push(rings.map(unpackRing).map((ring) => (dimension && ring.length < 2 ? [ring[0], ring[0]] : ring)));
  return [
    parts[2].length && L.polygon(parts[2], style(2)),
    parts[1].length && L.polyline(parts[1].flat(), style(1)),
    ...parts[0].map(([[point]]) => L.circleMarker(point, { radius: 5, ...style(0) })),
  ].filter(Boolean);
}

function pane(name, zIndex, renderer) {
  Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
  return renderer({ pane: name, padding: 0.3 });
}

// A canvas takes every click that falls on it, so all that can be clicked shares one.
const clickable = L.canvas({ tolerance: 3, padding: 0.3 });
const stack = [];

function restack() {
  for (const { group } of stack.sort((a, b) => a.height - b.height)) {
    if (map.hasLayer(group)) group.invoke("bringToFront");
  }
}

const cautions = new Map(); // by column: what must be said wherever it is shown

// The values of one row of the layer `name`.
function details(name, title, values, skipped = []) {
  const { columns, looks } = data.tables[name];
  const rows = columns.flatMap((column, at) => {
    const [value, look] = [values.get(column), looks[at]];
    if (value === null || skipped.includes(column)) return [];
    const shown = look && (look.words ? wordFor(look.words, value) : look.percent ? percent(value) : figure(value));
    return [el("tr", null, el("th", null, look?.label ?? column), el("td", null, shown ?? String(value)))];
  });
  const notes = columns.filter((column) => cautions.has(column)).map((column) => el("p", { className: "help" }, cautions.get(column)));
  return el("div", { className: "details" }, el("h3", null, title), el("table", null, rows), notes);
}

// Draws a table's features, each with its name on hover and its values on a click.
function features(name, height, style, title = (values) => values.get("name") ?? values.get("id")) {
  const group = L.featureGroup();
  for (const { shape, values } of rowsOf(name)) {
    for (const path of pathsOf(shape, (dimension) => ({ renderer: clickable, ...style(values, dimension) }))) {
      group.addLayer(Object.assign(path, { values }));
    }
  }
  group.bindPopup((path) => details(name, title(path.values), path.values, ["name"]), { maxWidth: 380 });
  group.bindTooltip((path) => el("span", null, title(path.values)), { sticky: true });
  stack.push({ group, height });
  return group;
}

function toggle(name, label, checked, onChange, swatch) {
  const box = el("input", { type: "checkbox", checked, dataset: { layer: name } });
  box.addEventListener("change", () => onChange(box.checked));
  return el("label", { className: "switch" }, box, swatch, el("span", null, label));
}

function swatch({ fill, line, dash, weight = 2, shape = "area" }) {
  const pattern = dash ? (parseInt(dash) > 4 ? "dashed" : "dotted") : "solid";
  const border = `${line ? weight : 0}px ${pattern} ${line || "transparent"}`;
  const edge = shape === "line" ? { borderTop: border } : { border };
  return el("span", { className: `swatch ${shape}`, style: { background: fill || "none", ...edge } });
}

const panel = el("aside", { id: "panel" });
const layerSwitches = el("div");

// Before the first of the parent's children that has a higher place.
function insert(parent, place, ...nodes) {
  const next = [...parent.children].find((child) => child.place > place) ?? null;
  for (const node of nodes) parent.insertBefore(Object.assign(node, { place }), next);
}

const section = (place, title, ...content) => insert(panel, place, el("section", null, el("h2", null, title), ...content));

function addLayer(place, name, group, look, shown = true, legend = el("div")) {
  if (!group.getLayers().length) return;
  const change = (on) => {
    if (on) group.addTo(map);
    else group.remove();
    legend.hidden = !on;
    restack();
  };
  change(shown);
  insert(layerSwitches, place, toggle(name, words.layer[name], shown, change, swatch(look)), legend);
}

const classOf = (value, ramp) => ramp.colours[ramp.bounds.filter((bound) => value >= bound).length];

function rampLegend({ bounds, colours: ramp }, label = figure) {
  const names = [`< ${label(bounds[0])}`, ...bounds.map((bound) => `≥ ${label(bound)}`)];
  return el("div", { className: "classes" }, names.map((name, at) => el("span", null, swatch({ fill: ramp[at], shape: "chip" }), name)));
}

// A corner of the map for what is selected: a popup there would hide the zones it is about.
const card = L.control({ position: "topright" });
card.onAdd = () => el("div", { id: "card", hidden: true });
card.addTo(map);
L.DomEvent.disableClickPropagation(card.getContainer()).disableScrollPropagation(card.getContainer());

function deselect() {
  card.getContainer().hidden = true;
  map.fire("deselect");
}

function showCard(...content) {
  const close = el("button", { className: "close", title: say("close"), onclick: deselect }, "×");
  card.getContainer().replaceChildren(close, ...content);
  card.getContainer().hidden = false;
}

panel.append(
  el(
    "header",
    null,
    el("h1", null, data.name),
    data.description && el("p", { className: "description" }, data.description),
    el("p", null, say("extent", ...[counts.sources, counts.length_m / 1000, counts.ruptures].map(figure))),
    el(
      "p",
      { className: "headline" },
      counts.buildings === null ? say("no_buildings") : say("exposed", figure(counts.buildings), figure(counts.buildings_read)),
    ),
    data.thinned.map(([name, shown, all]) =>
      el("p", { className: "warning" }, say("thinned", words.layer[name], figure(shown), figure(all))),
    ),
    data.simplified.map(([name, moved]) => el("p", { className: "warning" }, say("simplified", words.layer[name], metres(moved)))),
  ),
);
section(70, say("layers"), layerSwitches);
document.body.prepend(panel);
map.invalidateSize();
map.fitBounds(data.bounds, { padding: [12, 12], animate: false });

const { opacity, scale, tables } = data;
return {
  words, colours, counts, opacity, scale, tables, el, filled, say, figure, percent, metres, unpackRing, rowsOf, pathsOf, pane, clickable, stack,
  restack, cautions, details, features, toggle, swatch, panel, section, addLayer, classOf, rampLegend, deselect, showCard,
};
