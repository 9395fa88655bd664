// The report's scripts share one page: each names what it takes from the others, and what it gives, in a comment.
const browser = ["document", "XMLSerializer", "ResizeObserver"];
const rules = ["no-undef", "no-unused-vars", "no-shadow", "no-var", "no-eval", "no-implied-eval", "no-unreachable",
  "no-dupe-keys", "no-redeclare", "eqeqeq", "prefer-const"];

export default [{
  files: ["**/*.js"],
  languageOptions: { sourceType: "script", globals: Object.fromEntries(browser.map((name) => [name, "readonly"])) },
  rules: {
    ...Object.fromEntries(rules.map((rule) => [rule, "error"])),
    // Users' text must never become markup.
    "no-restricted-properties": ["error", { property: "innerHTML" }, { property: "insertAdjacentHTML" }],
  },
}];
