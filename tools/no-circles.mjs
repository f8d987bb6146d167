// An ESLint rule: no file may import itself by any path, not even for types.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import typescript from "typescript";

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const names = typescript.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
    imports.set(
      file,
      names.flatMap((name) => fileFor(file, name) ?? []),
    );
  }
  return imports.get(file);
}

function fileFor(importer, name) {
  const base = resolve(dirname(importer), name.replace(/\.js$/, ""));
  return name.startsWith(".") ? [`${base}.ts`, `${base}/index.ts`].find(existsSync) : undefined;
}

/** The imports that lead from one file to another, if any do. */
function pathBetween(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = pathBetween(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noCircles = {
  create: (context) => ({
    "ImportDeclaration, ExportNamedDeclaration[source], ExportAllDeclaration"(node) {
      const target = fileFor(context.filename, node.source.value);
      const circle = target && pathBetween(target, context.filename);
      if (circle)
        context.report({
          node,
          message: `This import closes a circle: ${circle.map((file) => relative(context.cwd, file)).join(" > ")}`,
        });
    },
  }),
};
