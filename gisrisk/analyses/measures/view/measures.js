// The stretches that measures protect, and what they buy.

const { words } = scripts.text;
const { el, section } = scripts.core;

if (!data.sentences.length) return;

const title = (values) => values.get("name") ?? `${values.get("id")}: ${words.measure[values.get("kind")]}`;
const style = () => ({ color: data.colour, weight: 13, opacity: 0.75, lineCap: "butt", radius: 10, fill: false });
const measures = scripts.features.features("measures", 47, style, { title });
const look = { line: data.colour, weight: 5, shape: "line" };
section(18, words.layer.measures, scripts.legends.layerSwitch("measures", measures, { look }), data.sentences.map((sentence) => el("p", null, sentence)));
