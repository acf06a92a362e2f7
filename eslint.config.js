import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import noCycles from "./.ci/no-cycles.js";

/** The folders of src, from the top down. A folder imports only from the rows below its own. */
const LAYERS = [
  ["cli"],
  ["api"],
  ["report", "analysis"],
  ["run"],
  ["engine"],
  ["cover"],
  ["manifold"],
  ["autodiff"],
  ["checker"],
  ["problem", "linalg"],
];

const layering = LAYERS.flatMap((row, depth) =>
  row.map((folder) => {
    const barred = LAYERS.slice(0, depth + 1)
      .flat()
      .filter((other) => other !== folder);
    const regex = `^(\\.\\./)+(${[...barred.map((other) => `${other}/`), "index\\.js"].join("|")})`;
    return {
      files: [`src/${folder}/**`],
      rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message: "Imports point down only." }] }] },
    };
  }),
);

export default defineConfig(
  { ignores: ["dist", "runs"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.{js,mjs}"],
    languageOptions: { globals: { process: "readonly", console: "readonly", URL: "readonly" } },
  },
  {
    files: ["**/*.cjs"],
    languageOptions: {
      sourceType: "commonjs",
      globals: { __dirname: "readonly", process: "readonly", Buffer: "readonly" },
    },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  {
    files: ["src/**/*.ts", "workers/**/*.ts"],
    plugins: { local: { rules: { "no-cycles": noCycles } } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "local/no-cycles": "error",
    },
  },
  layering,
);
