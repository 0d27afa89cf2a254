// The wind rose, and the crater fire of the selected rupture in a wind of the reader's choice.

const { words, say, figure, percent, metres } = scripts.text;
const { el, help, row, section } = scripts.core;
const { pane, refresh } = scripts.layers;
const { swatch, legendTable } = scripts.legends;
const { selectedRupture } = scripts.ruptures;
const { offset } = scripts.footprints;

if (!data.pipes.length) return;

const toward = (degrees, length) => [Math.sin, Math.cos].map((part) => length * part((degrees * Math.PI) / 180));
const speedOf = (petal) => say("metres_a_second", figure(petal.speed));
const nameOf = (petal) => say("wind_from", speedOf(petal), figure(petal.direction), percent(petal.share));

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function rose() {
  const longest = Math.max(0.01, ...data.petals.map((petal) => petal.inner + petal.share));
  const petals = data.petals.map((petal) => {
    const corners = [[-1, 0], [-1, 1], [0, 1], [1, 1], [1, 0], [0, 0]].map(([side, out]) => {
      const [east, north] = toward(petal.direction + (side * data.width) / 2, (50 * (petal.inner + out * petal.share)) / longest);
      return `${east},${-north}`;
    });
    return svg("polygon", { points: corners.join(" "), fill: petal.colour }, svg("title", {}, nameOf(petal)));
  });
  const points = say("compass").split(" ").flatMap((name, at) => {
    const [east, north] = toward(45 * at, 60);
    return at % 2 ? [] : [svg("text", { x: east, y: 3 - north, "font-size": 10, "text-anchor": "middle" }, name)];
  });
  const rings = [25, 50].map((r) => svg("circle", { r, fill: "none", stroke: "#c9ccd1" }));
  const speeds = new Map(data.petals.map((petal) => [speedOf(petal), petal.colour]));
  const legend = [...speeds].map(([name, fill]) => el("div", null, swatch({ fill }), name));
  return el(
    "div",
    { id: "rose" },
    svg("svg", { viewBox: "-70 -70 140 140", role: "img", "aria-label": say("wind") }, ...rings, ...petals, ...points),
    el("div", null, legend, el("div", null, say("calm", percent(data.calm))), el("div", { className: "help" }, say("outer_ring", percent(longest)))),
  );
}
section(15, say("wind"), rose(), help(say("wind_help")));

const firesOf = new Map(data.pipes.flatMap((pipe) => pipe.sources.map((source) => [source, pipe.fires])));
const winds = [{ speed: 0, direction: 0 }, ...data.petals];
const choice = el(
  "select",
  { id: "wind", onchange: refresh },
  el("option", { value: "" }, say("every_wind")),
  winds.map((wind, at) => el("option", { value: at }, at ? nameOf(wind) : say("still_air"))),
);
const windFills = pane("windFills", 360, L.svg);

// The radii run from downwind to upwind. Between two of them the outline is a spiral.
function outline(centre, radii, downwind) {
  const round = [...radii, ...radii.slice(0, -1).reverse()];
  return Array.from({ length: 120 }, (_, step) => {
    const at = (step / 120) * (round.length - 1);
    const [low, high] = round.slice(Math.floor(at));
    return offset(centre, ...toward(downwind + 3 * step, low + (at % 1) * (high - low)));
  });
}

scripts.selection.tell(35, (_, stage) => {
  const rupture = selectedRupture();
  if (!rupture) return null;
  const label = el("label", { className: "choice" }, say("crater_fire_in"), " ", choice);
  if (choice.value === "") return label;
  const wind = winds[choice.value];
  const fire = firesOf.get(rupture.values.get("source_id")).find((each) => each.wind_m_s === wind.speed);
  const levels = Object.entries(fire.radii_m);
  for (const [level, radii] of [...levels].reverse()) {
    const style = { renderer: windFills, color: data.colours[level], weight: 2, fillOpacity: 0.25, interactive: false, className: `wind-zone ${level}` };
    stage.draw(L.polygon(outline(rupture.place, radii, wind.direction + 180), style));
  }
  const rows = levels.map(([level, radii]) => row([swatch({ fill: data.colours[level] }), words.level[level]], metres(radii[0]), metres(radii.at(-1))));
  return [label, legendTable([say("tilt", fire.tilt_deg), say("downwind"), say("upwind")], rows), help(say("wind_is_apart"))];
});
