// A view for the layers and figures of analyses that draw nothing themselves.

const { words, figure } = scripts.text;
const { colours, el, heading } = scripts.core;
const { layerSwitch } = scripts.legends;
const { features } = scripts.features;

if (!data.plain_layers.length && !data.plain_figures.length) return;
const view = scripts.views.addView("other", 1000);

for (const [name, title] of data.plain_layers) {
  words.layer[name] ??= title;
  const group = features(name, 80, () => ({ color: colours.plain, weight: 2, fillOpacity: 0.3 }), { onGround: true });
  view.add(10, layerSwitch(name, group, { look: { line: colours.plain }, when: view.isOpen }));
}

for (const [title, figures] of data.plain_figures) {
  view.add(20, heading(title), figures.map(([name, value]) => el("p", null, `${name}: ${figure(value)}`)));
}
