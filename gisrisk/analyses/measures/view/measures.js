// The stretches that measures protect, and what they buy.

const { words, el, restack, features, toggle, swatch, section } = scripts.core;

function measureSection() {
  const title = (values) => values.get("name") ?? `${values.get("id")}: ${words.measure[values.get("kind")]}`;
  const style = () => ({ color: data.colour, weight: 13, opacity: 0.75, lineCap: "butt", radius: 10, fill: false, className: "measure" });
  const group = features("measures", 47, style, title).addTo(map);
  const show = (on) => {
    if (on) group.addTo(map);
    else group.remove();
    restack();
  };
  const look = swatch({ line: data.colour, weight: 5, shape: "line" });
  section(18, words.layer.measures, toggle("measures", words.layer.measures, true, show, look), ...data.sentences.map((sentence) => el("p", { className: "help" }, sentence)));
}

if (data.sentences.length) measureSection();
