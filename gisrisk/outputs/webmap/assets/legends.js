// The parts of a legend: swatches, classes of colour, switches and lists.

const { words, say, figure } = scripts.text;
const { el, insert, section } = scripts.core;
const { showWhen, refresh } = scripts.layers;
const { viewAllows } = scripts.views;

function swatch({ fill, line, dash, weight = 2, shape = "area" }) {
  const pattern = dash ? (parseInt(dash) > 4 ? "dashed" : "dotted") : "solid";
  const border = `${line ? weight : 0}px ${pattern} ${line || "transparent"}`;
  const edge = shape === "line" ? { borderTop: border } : { border };
  return el("span", { className: `swatch ${shape}`, style: { background: fill || "none", ...edge } });
}

// As a colour looks on a pane that lets the ground through.
const washed = (colour, opacity) => `color-mix(in srgb, ${colour} ${100 * opacity}%, white)`;
const chip = (fill) => swatch({ fill, shape: "chip" });
const keyOf = (entries) => el("div", { className: "classes" }, entries.map(([fill, name]) => el("span", null, chip(fill), name)));
const classOf = (value, ramp) => ramp.colours[ramp.bounds.filter((bound) => value >= bound).length];

function rampLegend({ bounds, colours }, label = figure) {
  const names = [`< ${label(bounds[0])}`, ...bounds.map((bound) => `≥ ${label(bound)}`)];
  return keyOf(names.map((name, at) => [colours[at], name]));
}

function legendTable(heads, ...rows) {
  const head = heads.some(Boolean) && el("thead", null, el("tr", null, heads.map((text) => el("th", null, text))));
  return el("table", { className: "legend" }, head, el("tbody", null, rows));
}

// A label whose `control` is a checkbox.
function toggle(name, label, checked, look) {
  const box = el("input", { type: "checkbox", checked, autocomplete: "off", dataset: { layer: name }, onchange: refresh });
  return el("label", { className: "switch" }, box, look && swatch(look), el("span", null, label));
}

// The switch of a layer, with a legend that shows while it is on. A layer with nothing in it has none.
function layerSwitch(name, group, { look, legend, shown = true, label = words.layer[name], when = () => true } = {}) {
  if (!group.getLayers().length) return null;
  const control = toggle(name, label, shown, look);
  const key = el("div", { className: "key" }, legend);
  const node = el("div", null, control, key);
  showWhen(group, () => control.control.checked && viewAllows(name) && when());
  map.on("refresh", () => ([key.hidden, node.hidden] = [!control.control.checked, !viewAllows(name)]));
  return node;
}

// The layers that belong to no one view.
const shared = el("div", { id: "shared-layers" });
section(70, say("layers"), shared);
const addLayer = (place, ...layer) => insert(shared, place, layerSwitch(...layer));

const entry = (onclick, name, remark, mark) =>
  el("button", { className: "entry", onclick }, mark, el("span", null, name), remark && el("span", { className: "help" }, remark));

// The first few, and the rest on request.
function shortList(items, entryOf, most) {
  const rest = items.slice(most);
  const more = el("button", { className: "entry more", onclick: () => more.replaceWith(...rest.map(entryOf)) }, say("more", rest.length));
  return el("div", null, items.slice(0, most).map(entryOf), rest.length > 1 ? more : rest.map(entryOf));
}

return { swatch, washed, chip, keyOf, classOf, rampLegend, legendTable, toggle, layerSwitch, addLayer, entry, shortList };
