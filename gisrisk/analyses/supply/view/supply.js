// Supply: the network drawn by what hangs on each element, the consumers, and the repairs of the plan.

const { words, colours, tables, el, say, percent, restack, features, toggle, swatch, section, classOf, rampLegend } = scripts.core;

function supplySection() {
  const shares = (values) => values.get("supply_risk") / (data.supply.supply_risk || 1);
  const network = features("network", 55, (values, dimension) => {
    const colour = classOf(shares(values), data.shares);
    return dimension ? { color: colour, weight: 6 } : { color: colours.outline, weight: 1, radius: 7, fillColor: colour, fillOpacity: 1 };
  });
  const verdict = (values) => data.colours[values.get("meets_requirement") ? "supplied" : "short"];
  const consumers = features("consumers", 75, (values) => ({ color: "#ffffff", weight: 2, radius: 9, fillColor: verdict(values), fillOpacity: 1 }));
  const repairs = features("repairs", 45, () => ({ color: data.colours.repair, weight: 14, opacity: 0.6, radius: 9, fill: false }));

  const choice = (name, groups, look, ...legend) => {
    const key = el("div", { hidden: true }, legend);
    const show = (on) => {
      for (const group of groups) on ? group.addTo(map) : group.remove();
      key.hidden = !on;
      restack();
    };
    return tables[name] ? [toggle(name, words.layer[name], false, show, swatch(look)), key] : [];
  };
  const dot = (colour, key) => el("span", null, swatch({ fill: data.colours[colour], shape: "dot" }), say(key));
  const content = [
    ...choice("network", [network, consumers], { line: data.shares.colours[2], weight: 4, shape: "line" },
      el("p", { className: "help" }, say("supply_help")),
      rampLegend(data.shares, percent),
      el("div", { className: "classes" }, dot("supplied", "supplied"), dot("short", "short"))),
    ...choice("repairs", [repairs], { line: data.colours.repair, weight: 5, shape: "line" }),
    ...data.sentences.map((sentence) => el("p", { className: "help" }, sentence)),
  ];
  section(50, say("supply"), ...content);
}

if (data.sentences.length) supplySection();
