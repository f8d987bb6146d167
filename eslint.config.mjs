import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { noCircles } from "./tools/no-circles.mjs";

const folders = (...names) => names.map((name) => `**/${name}/**`).concat(names.map((name) => `**/${name}`));
const forbid = (files, ...patterns) => ({
  files: [files],
  rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
});
const PROVIDER = ["inputs", "plan", "report", "run", "steps"];

export default defineConfig(
  { ignores: ["**/dist/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["examples/**/*.ts", "test/**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { "no-circles": noCircles } } },
    rules: {
      "local/no-circles": "error",
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/consistent-type-imports": "error",
    },
  },

  {
    // Pulumi assigns a resource's outputs, so they are declared by merging an interface into its class.
    files: ["src/resources/**"],
    rules: {
      "@typescript-eslint/no-unsafe-declaration-merging": "off",
      "@typescript-eslint/no-empty-object-type": "off",
    },
  },

  // Imports go one way. See docs/architecture.md.
  forbid(
    "src/text/**",
    { group: [...folders("host", "provider", "resources"), "@pulumi/*", "ssh2"], message: "The engine stands alone." },
    { regex: "^(node:)?(fs|net|os|child_process|https?|process)\\b", message: "The engine does no I/O." },
  ),
  forbid("src/host/**", {
    group: [...folders("text", "provider", "resources"), "@pulumi/*"],
    message: "The host layer knows nothing of lines or Pulumi.",
  }),
  ...["", ...PROVIDER].map((folder, index) =>
    forbid(
      `src/provider/${folder && `${folder}/`}**`,
      { group: [...folders("resources", "cli"), "ssh2"], message: "The provider builds on text and host." },
      ...(folder
        ? [
            {
              group: ["none", ...PROVIDER.slice(index).map((later) => `../${later}/*`)],
              message: `The provider's folders build on each other: ${PROVIDER.join(", ")}.`,
            },
          ]
        : []),
    ),
  ),
  forbid("src/cli/**", { group: folders("text", "host", "resources"), message: "The CLI builds on the provider." }),
  forbid("src/{resources/**,index.ts}", {
    group: [...folders("text", "host", "provider"), "ssh2"],
    allowTypeImports: true,
    message: "A user's program loads none of the provider: import types only.",
  }),
);
