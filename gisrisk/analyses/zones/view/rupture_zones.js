// The zones of the selected rupture.

const { words, opacity, el, metres, pane } = scripts.core;
const { selection, drawers, drawSelection } = scripts.ruptures;
const { shownHazards, zoneStyle, levelSwatch } = scripts.zones;

const zonesOfSource = new Map(data.pipes.flatMap((pipe) => pipe.sources.map((source) => [source, pipe.zones])));
const ruptureFills = pane("ruptureFills", 340, L.svg);
const ruptureLines = pane("ruptureLines", 350, L.svg);
map.getPane("ruptureFills").style.opacity = opacity;

// Metres to degrees by the ellipsoid's radii of curvature: Leaflet's own circles are up to 0.5 % off.
function offset({ lat, lng }, east, north) {
  const radians = Math.PI / 180;
  const w = Math.sqrt(1 - 0.00669438 * Math.sin(lat * radians) ** 2);
  return [lat + (north * w ** 3) / 6335439.3 / radians, lng + (east * w) / (6378137 * Math.cos(lat * radians)) / radians];
}

function ruptureShape(point, radius, sector) {
  const azimuth = point.values.get("azimuth_deg") ?? null;
  const [sin, cos] = [Math.sin, Math.cos].map((turn) => (turn((azimuth * Math.PI) / 180) * radius) / 1000);
  return data.outlines[azimuth === null ? 0 : sector].map((ring) => [
    ring.map(([along, across]) => offset(point.getLatLng(), along * sin - across * cos, along * cos + across * sin)),
  ]);
}

drawers.push((selected) => {
  const sizes = zonesOfSource.get(selected.values.get("source_id"));
  const shown = data.levels.map((level, at) => [level, ...sizes[at]]).filter(([level]) => shownHazards.has(level.hazard));
  for (const [level, radius, sector] of [...shown].reverse()) {
    const style = { ...zoneStyle(level, ruptureFills, ruptureLines), className: `rupture-zone ${level.level}` };
    L.polygon(ruptureShape(selected, radius, sector), { ...style, ...(sector && { fillOpacity: 0.3 }) }).addTo(selection);
  }
  const radii = shown.map(([level, radius]) =>
    el("tr", null, el("th", null, levelSwatch(level), words.level[level.level]), el("td", null, metres(radius))),
  );
  return el("table", { className: "details" }, radii);
});
map.on("hazardschange", drawSelection);

const disc = (centre, radius) => data.outlines[0][0].map(([x, y]) => offset(centre, (x * radius) / 1000, (y * radius) / 1000));
return { zonesOfSource, disc, offset };
