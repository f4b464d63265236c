import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import nodePlugin from "eslint-plugin-n";
import tseslint from "typescript-eslint";

/** The folders of `server/src` that each one may import. `spark/data` counts as a folder of its own. */
const BELOW_PLAN = ["source", "spark/data", "places", "columns"];
const MAY_IMPORT = {
  source: [],
  syntax: ["source", "spark/data"],
  frontends: ["source", "spark/data", "syntax"],
  places: ["source", "frontends"],
  columns: ["source", "spark/data", "places"],
  interpreter: ["source", "frontends", "places"],
  plan: [...BELOW_PLAN, "frontends"],
  spark: [...BELOW_PLAN, "frontends", "interpreter", "plan"],
  "spark/data": ["source"],
  size: [...BELOW_PLAN, "plan"],
  runs: [...BELOW_PLAN, "plan"],
  fixes: [...BELOW_PLAN, "frontends", "plan"],
  rules: [...BELOW_PLAN, "plan", "size", "runs", "fixes"],
  engine: [...BELOW_PLAN, "syntax", "frontends", "interpreter", "spark", "plan", "size", "runs", "rules", "fixes"],
  workspace: ["source", "spark/data", "syntax", "runs", "engine"],
  lsp: ["source", "spark/data", "runs", "engine", "workspace"],
  cli: ["source", "spark/data", "runs", "engine", "workspace"],
};
const DO_IO = ["workspace", "lsp", "cli"];

function layer([name, allowed]) {
  const forbidden = Object.keys(MAY_IMPORT)
    .filter((other) => other !== name && !allowed.includes(other))
    .map((other) => (other === "spark" ? "spark(?!/data/)" : other));
  const patterns = [
    {
      regex: name === "spark/data" ? "^\\.\\./(?!\\.\\./source/)" : `^(\\.\\./)+(${forbidden.join("|")})(/|$)`,
      message: `${name} may import only: ${allowed.join(", ") || "itself"}.`,
    },
  ];
  if (name === "rules") patterns.push({ regex: "/fixes/(?!intent$|udf(/|$))", message: "A rule states an intent." });
  if (name !== "lsp") patterns.push({ regex: "^vscode", message: "Only lsp knows the protocol." });
  if (!DO_IO.includes(name)) {
    patterns.push({ regex: `^(node:|(${builtinModules.join("|")})$)`, message: "The analysis does no I/O." });
  }
  return {
    files: [`server/src/${name}/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      ...(DO_IO.includes(name) ? {} : { "no-restricted-globals": ["error", "process", "fetch", "console", "require"] }),
    },
  };
}

export default defineConfig(
  { ignores: ["dist", ".cache", ".vscode-test"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{server/src,client/src,scripts}/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensions: [".ts"] })],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "@typescript-eslint/no-unsafe-argument": "error",
      "@typescript-eslint/no-unsafe-assignment": "error",
      "@typescript-eslint/no-unsafe-call": "error",
      "@typescript-eslint/no-unsafe-member-access": "error",
      "@typescript-eslint/no-unsafe-return": "error",
    },
  },
  {
    // This code also runs on the Node of the oldest VS Code in `engines`.
    files: ["{server,client}/src/**/*.ts"],
    ignores: ["client/src/webview/**"],
    plugins: { n: nodePlugin },
    rules: { "n/no-unsupported-features/node-builtins": ["error", { version: ">=20.9", allowExperimental: true }] },
  },
  { files: ["**/*.mjs"], languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } } },
  Object.entries(MAY_IMPORT).map(layer),
  {
    // Spark's values are in the `Value` union, so the compiler would let the interpreter look into them.
    files: ["server/src/interpreter/**/*.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "Literal[value=/^(frame|column|handle|reader|writer|grouped|window|udf)$/]",
          message: "The interpreter knows no Spark: ask the model.",
        },
      ],
    },
  },
);
