// What is on the map follows from the view, the switches and the selection. Whoever changes one calls `refresh`.

// A faded pane steps back while a selection draws zones of its own.
function pane(name, zIndex, renderer, { opacity = 1, faded = false, parent } = {}) {
  const node = map.createPane(name, parent && map.getPane(parent));
  Object.assign(node.style, { zIndex, opacity, pointerEvents: "none" });
  node.classList.toggle("fades", faded);
  return renderer({ pane: name, padding: 0.3 });
}

// A canvas takes every click that falls on it, so all that can be clicked shares one.
const clickable = L.canvas({ tolerance: L.Browser.mobile ? 6 : 3, padding: 0.3 });

const conditions = new Map();
const showWhen = (layer, condition) => conditions.set(layer, condition);

// Of the groups on that canvas, the one with the greater `height` lies on top and takes the click.
function restack(added) {
  const lowest = Math.min(...added.map((group) => group.height ?? Infinity));
  const above = [...conditions.keys()].filter((group) => group.height >= lowest && map.hasLayer(group));
  for (const group of above.sort((a, b) => a.height - b.height)) group.invoke("bringToFront");
}

function refresh() {
  const added = [];
  for (const [layer, condition] of conditions) {
    if (!condition()) layer.remove();
    else if (!map.hasLayer(layer)) added.push(layer.addTo(map));
  }
  restack(added);
  map.fire("refresh");
}

return { pane, clickable, showWhen, refresh };
