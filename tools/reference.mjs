// Builds docs/reference.md from the doc comments in src. Without --write, it fails if that page is stale.
import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

const PAGE = "docs/reference.md";
const program = ts.createProgram(["src/index.ts", "src/text/index.ts"], {
  strict: true,
  module: ts.ModuleKind.Node16,
  types: [],
});
const checker = program.getTypeChecker();
const declarations = program
  .getSourceFiles()
  .filter((file) => !file.isDeclarationFile)
  .flatMap((file) => file.statements);

const find = (name, is) => declarations.find((node) => is(node) && node.name?.text === name);
const commentOf = (symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));
const about = (name, is) => commentOf(checker.getSymbolAtLocation(find(name, is).name));
const oneLine = (text) => text.replace(/\s*\n\s*/g, " ");
const code = (text) => `\`${text}\``;

function option(symbol) {
  const { type, questionToken } = symbol.valueDeclaration;
  const tags = Object.fromEntries(symbol.getJsDocTags().map(({ name, text }) => [name, ts.displayPartsToString(text)]));
  if (!commentOf(symbol) || !tags.example)
    throw new Error(`The option ${symbol.name} needs a doc comment with an @example.`);
  const fallback =
    tags.default &&
    (/^("[^"]*"|\w+)$/.test(tags.default) && tags.default !== "all"
      ? code(tags.default)
      : tags.default.replace(/[<>]/g, "\\$&"));
  const notes = [!questionToken && "Required.", fallback && `Default: ${fallback}.`, `Example: ${code(tags.example)}`];
  const typeText = type.getText().replaceAll("PatternOption", "string | RegExp");
  return `- **${symbol.name}** ${code(typeText)}. ${oneLine(commentOf(symbol))} ${notes.filter(Boolean).join(" ")}`;
}

const optionsOf = (name) =>
  checker.getTypeAtLocation(find(name, ts.isInterfaceDeclaration)).getProperties().map(option).join("\n");
const resource = (name, options) => [
  `## ${name}`,
  about(name, ts.isClassDeclaration).replace("```\n", "```\n\n"),
  optionsOf(options),
];
const outputs = find("FileResource", ts.isClassDeclaration)
  .members.filter(ts.isPropertyDeclaration)
  .map(
    ({ name, type }) =>
      `- **${name.text}** ${code(type.typeArguments[0].getText())}. ${oneLine(commentOf(checker.getSymbolAtLocation(name)))}`,
  );

const page = [
  "# Reference",
  "<!-- Generated from the doc comments in src by `npm run docs`. -->",
  "Every resource takes its own options and the [file options](#file-options). Any value may be an `Output` or a promise, but `pulumi.output()` empties a `RegExp`.",
  `**Patterns.** ${oneLine(about("PatternOption", ts.isTypeAliasDeclaration))} See [text and patterns](text.md).`,
  ...resource("LineInFile", "LineOptions"),
  ...resource("SettingInFile", "SettingOptions"),
  ...resource("ItemInLine", "ItemOptions"),
  ...resource("BlockInFile", "BlockOptions"),
  ...resource("ReplaceInFile", "ReplaceOptions"),
  ...resource("EditsInFile", "EditsOptions"),
  "## File options",
  optionsOf("FileOptions"),
  ...["SshConnection", "SystemSshConnection", "CommandConnection", "BecomeOptions", "BackupOptions", "Within"].flatMap(
    (name) => [`### ${name}`, oneLine(about(name, ts.isInterfaceDeclaration)), optionsOf(name)],
  ),
  "## Outputs",
  "Every option is an output too. `declared`, `format` and `undo`, which appear in state, are internal.",
  outputs.join("\n"),
  "## fromAnsible",
  about("fromAnsible", ts.isFunctionDeclaration).replace("```\n", "```\n\n"),
].join("\n\n");

if (process.argv.includes("--write")) writeFileSync(PAGE, `${page}\n`);
else if (readFileSync(PAGE, "utf8") !== `${page}\n`) {
  console.error(`${PAGE} is stale. Run npm run docs.`);
  process.exitCode = 1;
}
