// Sentences and numbers in the language of the study.

const { words, language } = data;
document.documentElement.lang = language;

const wordFor = (table, key) => (Object.hasOwn(words[table] ?? {}, key) ? words[table][key] : undefined);

const numberStyles = [{ maximumSignificantDigits: 3 }, { maximumFractionDigits: 0 }].map((digits) => ({
  format: new Intl.NumberFormat(language, digits),
  plurals: new Intl.PluralRules(language, digits),
}));
const styleOf = (value) => numberStyles[Number(Math.abs(value) >= 100)];

function power(value) {
  const [mantissa, exponent] = value.toExponential(1).split("e").map(Number);
  const raised = [...String(exponent)].map((sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)]).join("");
  return `${mantissa === 1 ? "" : `${figure(mantissa)}·`}10${raised}`;
}

function figure(value) {
  if (typeof value === "boolean") return say(value ? "yes" : "no");
  if (typeof value !== "number") return value;
  return value !== 0 && Math.abs(value) < 0.001 ? power(value) : styleOf(value).format.format(value);
}

const { pluralCategories } = numberStyles[0].plurals.resolvedOptions();
const forms = ["one", "few", "many", "other"].filter((form) => pluralCategories.includes(form));

// "{0} [building|buildings]": the forms in brackets, in the order above, agree with the last number before them.
function fill(phrase, ...values) {
  let count = 0;
  return phrase.replace(/\{(\d)\}|\[([^\]]*\|[^\]]*)\]/g, (_, at, choices) => {
    if (!choices) {
      if (typeof values[at] === "number") count = values[at];
      return figure(values[at]);
    }
    const written = choices.split("|");
    return written[forms.indexOf(styleOf(count).plurals.select(count))] ?? written.at(-1);
  });
}

const say = (key, ...values) => fill(words.map[key], ...values);

const percent = (chance) => (chance < 0.001 ? `<\u00a0${figure(0.1)}\u00a0%` : `${figure(Math.round(chance * 1000) / 10)}\u00a0%`);
const metres = (value) => `${figure(value)}\u00a0${words.unit.m}`;
const people = (count) => (count > 0 && count < 1 ? "<\u00a01" : figure(Math.round(count)));

// The N of "1 in N", to two digits. It is rounded down, so that the chance never reads lower than it is.
function odds(chance) {
  const exact = Math.max(1, (1 + 1e-9) / chance);
  const step = 10 ** Math.max(0, Math.floor(Math.log10(exact)) - 1);
  return Math.floor(exact / step) * step;
}

const millions = new Intl.NumberFormat(language, { notation: "compact", compactDisplay: "long" });
const oneIn = (chance) => say("one_in", odds(chance) < 1e6 ? odds(chance) : millions.format(odds(chance))).replaceAll(" ", "\u00a0");

// For sentences that were written for a terminal, with numbers such as 1e-5.
const withPowers = (sentence) =>
  sentence.replace(/(?<![\p{L}\d.,])\d(?:[.,]\d)?e[-−]\d+(?![\p{L}\d])/gu, (written) => power(Number(written.replace(",", ".").replace("−", "-"))));

return { words, wordFor, fill, say, figure, power, percent, metres, people, odds, oneIn, withPowers };
