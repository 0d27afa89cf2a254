// The making of elements. Users' text reaches the page only through text nodes.

function el(tag, properties, ...children) {
  const node = document.createElement(tag);
  const { style, dataset, ...rest } = properties || {};
  Object.assign(node, rest);
  Object.assign(node.style, style);
  Object.assign(node.dataset, dataset);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

// Before the first of the parent's children that has a higher place.
function insert(parent, place, ...nodes) {
  const next = [...parent.children].find((child) => child.place > place) ?? null;
  for (const node of nodes.flat(Infinity).filter(Boolean)) parent.insertBefore(Object.assign(node, { place }), next);
}

const help = (...text) => el("p", { className: "help" }, text);
const warning = (...text) => el("p", { className: "warning" }, text);
const heading = (text) => el("h3", null, text);
const fold = (title, ...content) => el("details", null, el("summary", null, title), content);
const row = (name, ...cells) => el("tr", null, el("th", null, name), cells.map((cell) => el("td", null, cell)));

// A section is shown in every view, folded.
const sections = el("div", { id: "sections" });
const section = (place, title, ...content) => insert(sections, place, fold(title, content));

const { colours, counts, opacity } = data;
return { colours, counts, opacity, say: scripts.text.say, el, insert, help, warning, heading, fold, row, sections, section };
