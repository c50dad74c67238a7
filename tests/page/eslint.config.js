import css from "@eslint/css";
import js from "@eslint/js";
import globals from "globals";

export default [
  { files: ["**/*.js"], ...js.configs.recommended, languageOptions: { globals: globals.browser } },
  { files: ["tests/**/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["**/*.css"],
    language: "css/css",
    ...css.configs.recommended,
    rules: {
      ...css.configs.recommended.rules,
      // A browser that lacks one of these shows only another colour.
      "css/use-baseline": ["error", { available: "newly", allowProperties: ["accent-color"], allowSelectors: ["marker"] }],
      // The script sets --indent.
      "css/no-invalid-properties": ["error", { allowUnknownVariables: true }],
    },
  },
];
