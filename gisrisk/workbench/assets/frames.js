// The study's own maps, each in a frame: as saved, with the changes, and with every analysis. They move together.

const { el } = scripts.core;
const { tell, address } = scripts.shell;
const { Refusal } = scripts.requests;

const holder = document.getElementById("maps");
const events = new L.Evented(); // "load", "click" and "select", each with its `surface`
const slots = Object.fromEntries(
  ["before", "after", "whole"].map((name) => [name, { name, node: el("div", { id: name, className: "slot" }, name !== "whole" && el("h2", null, tell(name))) }]),
);
holder.append(...Object.values(slots).map(({ node }) => node));

const shared = { place: null, view: null, legend: false, placing: false };
let isFollowing = false;

const surfaces = () => Object.values(slots).flatMap(({ surface }) => surface ?? []);

function follow(leader) {
  if (isFollowing) return;
  isFollowing = true;
  for (const surface of surfaces().filter((each) => each !== leader)) {
    const { map: on, body, isBare } = surface;
    body.classList.toggle("with-legend", shared.legend);
    body.classList.toggle("placing", isBare && shared.placing);
    body.querySelector(`#views [data-view="${shared.view}"]:not([aria-pressed="true"])`)?.click();
    body.querySelector("#legend-switch")?.setAttribute("aria-pressed", shared.legend);
    on.invalidateSize();
    if (shared.place) on.setView(...shared.place, { animate: false });
    else surface.scripts.panel.showAll();
  }
  isFollowing = false;
}

function share(values, leader) {
  Object.assign(shared, values);
  follow(leader);
}

function adopt(slot, frame) {
  const { head, body, gisrisk } = frame.contentDocument;
  const surface = { ...gisrisk, body, name: slot.name, isBare: slot.name !== "whole" };
  const { map: on, scripts: own } = surface;
  head.append(el("style", null, data.frame_styles));
  if (surface.isBare) {
    body.classList.add("bare");
    own.panel.bar.append(el("button", { id: "legend-switch", onclick: () => share({ legend: !shared.legend }) }, tell("legend")));
    on.on("click", ({ latlng }) => events.fire("click", { surface, latlng }));
    on.on("select", () => own.selection.selected() && events.fire("select", { surface, subject: own.selection.selected() }));
  }
  const leads = () => !isFollowing && slot.surface === surface && slot.node.classList.contains("shown");
  on.on("moveend", () => leads() && share({ place: [on.getCenter(), on.getZoom()] }, surface));
  on.on("viewchange", () => leads() && share({ view: own.views.openView()?.name }, surface));
  return surface;
}

// The earlier map stays until the new one has loaded. What is returned puts the new one in its place, or drops it.
async function prepare(name, key) {
  const slot = slots[name];
  if (slot.key === key) return () => {};
  const frame = el("iframe", { className: "loading", title: tell(name), src: address(`/maps/${key}`) });
  await new Promise((loaded) => {
    frame.onload = loaded;
    slot.node.append(frame);
  });
  if (!frame.contentDocument?.gisrisk) {
    frame.remove();
    throw new Refusal([{ text: tell("no_map") }]);
  }
  return (isKept) => {
    if (!isKept) return frame.remove();
    slot.frame?.remove();
    Object.assign(slot, { key, frame, surface: adopt(slot, frame) });
    follow();
    frame.classList.remove("loading");
    events.fire("load", { surface: slot.surface });
  };
}

function forget(name) {
  slots[name].frame?.remove();
  Object.assign(slots[name], { key: null, frame: null, surface: null });
}

function arrange(...names) {
  holder.classList.toggle("split", names.length > 1);
  for (const { name, node } of Object.values(slots)) node.classList.toggle("shown", names.includes(name));
  follow();
}

// The pipelines, and the equipment that holds gas.
const sources = () => [...slots.after.surface.scripts.site.items.values()].filter(({ values }) => values.get("pressure_mpa"));

return { events, surfaces, sources, surfaceOf: (name) => slots[name].surface, prepare, forget, arrange, share };
