module.exports = [
  require("@eslint/js").configs.recommended,
  {
    languageOptions: { globals: require("globals").node },
    // A method keeps the parameters that its class's siblings use.
    rules: { "no-unused-vars": ["error", { args: "none" }] },
  },
];
