// The layers and figures of analyses that draw nothing themselves.

const { words, colours, el, figure, features, section, addLayer } = scripts.core;

for (const [name, title] of data.plain_layers) {
  words.layer[name] ??= title;
  const style = () => ({ color: colours.plain, weight: 2, fillOpacity: 0.3 });
  const group = features(name, 15, style, (values) => values.get("name") ?? values.get("id") ?? title);
  addLayer(100, name, group, { line: colours.plain }, false);
  group.on("click", scripts.spot.showSpot);
}

for (const [title, figures] of data.plain_figures) {
  section(60, title, figures.map(([name, value]) => el("p", null, `${name}: ${figure(value)}`)));
}
