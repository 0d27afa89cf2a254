// Each map script is the body of a function: see gisrisk/outputs/webmap/page.py.
const names = ["map", "data", "scripts", "L", "document", "reportError"];

export default [
  {
    files: ["gisrisk/**/*.js"],
    languageOptions: {
      sourceType: "script",
      parserOptions: { ecmaFeatures: { globalReturn: true, impliedStrict: true } },
      globals: Object.fromEntries(names.map((name) => [name, "readonly"])),
    },
    rules: Object.fromEntries(
      ["no-undef", "no-unused-vars", "no-global-assign", "no-const-assign", "no-dupe-keys", "no-unreachable", "prefer-const", "eqeqeq"].map((rule) => [rule, "error"]),
    ),
  },
];
