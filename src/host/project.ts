import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The provider runs in the project's `main` folder, which may lie below the project file. An inline program has none. */
export function projectFolder(): string {
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder)) {
    if (["Pulumi.yaml", "Pulumi.yml"].some((name) => existsSync(join(folder, name)))) return folder;
  }
  return process.cwd();
}
