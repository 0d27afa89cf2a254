// A view answers one question with its own layers and legend. The scripts of the analyses add and fill them.

const { say } = scripts.text;
const { el, insert } = scripts.core;
const { tabs, legends } = scripts.panel;
const { refresh } = scripts.layers;

const views = [];
let current = null;

function open(view) {
  current = view;
  for (const each of views) [each.tab.ariaPressed, each.body.hidden] = [each === view, each !== view];
  map.fire("viewchange");
  refresh();
}

// Its words are `view_NAME` and `question_NAME`. It is `without` the shared layers that would be in its way.
function addView(name, place, { without = [] } = {}) {
  const body = el("section", { hidden: true, dataset: { legend: name } }, el("h2", null, say(`question_${name}`)));
  const view = { name, place, without, body, isOpen: () => current === view, add: (at, ...nodes) => insert(body, at, nodes) };
  view.tab = el("button", { dataset: { view: name }, onclick: () => open(view) }, say(`view_${name}`));
  insert(tabs, place, view.tab);
  legends.append(body);
  views.push(view);
  return view;
}

const openView = () => current;
const viewAllows = (layer) => !current?.without.includes(layer);
const openFirst = () => open(views.sort((a, b) => a.place - b.place)[0] ?? null);

return { addView, openView, viewAllows, openFirst };
