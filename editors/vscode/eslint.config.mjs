// editors/lint runs this from the top of the checkout, so that it reaches the tests too.
import js from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  js.configs.recommended,
  {
    files: ["**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }] },
  },
  {
    files: ["tests/**/*.js"],
    languageOptions: { globals: { process: "readonly", getComputedStyle: "readonly" } },
  },
  {
    // These run partly in the page.
    files: ["tests/editors/playground/*.js"],
    languageOptions: {
      globals: Object.fromEntries(
        "document Element fetch localStorage MutationObserver performance setTimeout Storage WebAssembly"
          .split(" ")
          .map((name) => [name, "readonly"]),
      ),
    },
  },
);
