// The map's furniture, in the study's language.

const { words, say, figure, metres } = scripts.text;
const { el } = scripts.core;
const { showAll } = scripts.panel;

map.zoomControl?.remove();
L.control.zoom({ zoomInTitle: say("zoom_in"), zoomOutTitle: say("zoom_out") }).addTo(map);

function addControl(position, node) {
  Object.assign(L.control({ position }), { onAdd: () => node }).addTo(map);
  L.DomEvent.disableClickPropagation(node);
}

addControl("topleft", el("button", { id: "show-all", className: "leaflet-bar", title: say("show_all"), ariaLabel: say("show_all"), onclick: showAll }, "⌂"));
addControl("topright", el("div", { className: "north" }, "▲", el("br"), say("north")));

// Leaflet's own scale writes its units in English.
const Scale = L.Control.Scale.extend({
  _updateMetric(most) {
    const length = this._getRoundNum(most);
    this._updateScale(this._mScale, length < 1000 ? metres(length) : `${figure(length / 1000)}\u00a0${words.unit.km}`, length / most);
  },
});
new Scale({ imperial: false, maxWidth: 120 }).addTo(map);
map.attributionControl.setPrefix(`gisrisk ${data.gisrisk} | Leaflet`);
