// Notices and the map's furniture.

const { el, say, figure, restack, panel } = scripts.core;

function noticeItem({ layer, feature_ids: ids, count, message }) {
  const rest = count > ids.length ? ` ${say("more", figure(count - ids.length))}` : "";
  return el("li", null, el("b", null, ids.length ? `${layer} (${ids.join(", ")}${rest}): ` : `${layer}: `), message);
}

panel.firstChild.append(el("p", { className: "help" }, say("click_help")));

// Warnings go where they are seen first; notes wait at the end.
for (const [severity, title, parent] of [["warning", "warnings", panel.firstChild], ["note", "notes", panel]]) {
  const items = data.notices.filter((notice) => notice.severity === severity).map(noticeItem);
  if (!items.length) continue;
  const rest = data.notices_left_out > 0 && el("p", { className: "help" }, say("more_notices"));
  parent.append(el("details", { className: severity }, el("summary", null, `${say(title)} (${items.length}${rest ? "+" : ""})`), el("ul", null, items), rest));
}
panel.append(el("footer", null, say("limits")));

const northArrow = L.control({ position: "topleft" });
northArrow.onAdd = () => el("div", { className: "north" }, "▲", el("br"), say("north"));
northArrow.addTo(map);
L.control.scale({ imperial: false, maxWidth: 180 }).addTo(map);
map.attributionControl.setPrefix(`gisrisk ${data.gisrisk} | Leaflet`);
restack();
