import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "prefer-const": "error" },
  },
  { files: ["tests/**", "web/*.js"], languageOptions: { globals: globals.node } },
  { files: ["web/page/**"], languageOptions: { globals: { SETTINGS: "readonly", WORKER_SCRIPT: "readonly" } } },
  {
    files: ["src/**", "web/page/**"],
    rules: {
      // Users' text must never be read as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
];
