// Each map script is the body of a function: see gisrisk/outputs/webmap/bundle.py.
const names = ["map", "data", "scripts", "L", "document", "reportError"];
// Only the workbench has a server to talk to.
const served = ["fetch", "AbortController", "TextDecoderStream", "URLSearchParams", "location", "sessionStorage", "setTimeout", "clearTimeout"];
const globalsOf = (known) => Object.fromEntries(known.map((name) => [name, "readonly"]));

export default [
  {
    files: ["gisrisk/**/*.js"],
    languageOptions: {
      sourceType: "script",
      parserOptions: { ecmaFeatures: { globalReturn: true, impliedStrict: true } },
      globals: globalsOf(names),
    },
    rules: Object.fromEntries(
      ["no-undef", "no-unused-vars", "no-global-assign", "no-const-assign", "no-dupe-keys", "no-unreachable", "prefer-const", "eqeqeq"].map((rule) => [rule, "error"]),
    ),
  },
  { files: ["gisrisk/workbench/**/*.js"], languageOptions: { globals: globalsOf(served) } },
];
