// The page around the map: a bar with the study's name, and the one panel. That shows a view's legend, or one page in its place.

const { say } = scripts.text;
const { counts, el, help, warning, sections, section } = scripts.core;

const bar = el("header", { id: "bar" }, el("h1", { title: data.name }, data.name));
const tabs = el("nav", { id: "views", ariaLabel: say("views") });
const cautions = el("div", { id: "cautions" }, data.description && el("p", { className: "description" }, data.description));
const legends = el("div", { id: "legends" });
const overview = el("div", { id: "overview" }, cautions, legends, sections, el("footer", null, say("limits")));
const page = el("div", { id: "page", hidden: true, ariaLive: "polite" });
const scroller = el("div", { id: "scroller" }, overview, page);

// On a phone the panel lies under the map, and this gives it more of the screen.
const grip = el("button", { id: "grip", title: say("resize"), ariaLabel: say("resize") });
grip.addEventListener("click", () => {
  document.body.classList.toggle("tall");
  map.invalidateSize();
});

const back = el("button", { id: "back", onclick: () => map.fire("back") }, `← ${say("back")}`);
document.addEventListener("keydown", (event) => event.key === "Escape" && map.fire("back"));

// `kind` says who is using the page. A page that is only renewed keeps its scroll and its focus.
function showPage(kind, content, { renewed = false } = {}) {
  const [focused, scrolled] = [document.activeElement, scroller.scrollTop];
  page.replaceChildren(back, el("div", null, content));
  [overview.hidden, page.hidden, document.body.dataset.page] = [true, false, kind];
  scroller.scrollTop = renewed ? scrolled : 0;
  if (page.contains(focused)) focused.focus({ preventScroll: true });
}

function closePage(kind) {
  if (document.body.dataset.page !== kind) return;
  page.replaceChildren();
  [overview.hidden, page.hidden, document.body.dataset.page, scroller.scrollTop] = [false, true, "", 0];
}

// What the reader must know before any view is read.
const caution = (text) => cautions.append(warning(text));

const exposed = counts.buildings !== null && say("exposed", counts.buildings, counts.buildings_read);
if (!exposed) caution(say("no_buildings"));
section(
  95,
  say("about"),
  el("p", null, say("extent", counts.sources, counts.length_m / 1000, counts.ruptures)),
  exposed && el("p", { className: "headline" }, exposed),
  help(say("only_these_sources")),
);

document.body.prepend(bar, el("aside", { id: "panel" }, grip, tabs, scroller));

const showAll = () => map.invalidateSize().fitBounds(data.bounds, { padding: [12, 12], animate: false });

return { bar, tabs, cautions, legends, showPage, closePage, caution, showAll };
