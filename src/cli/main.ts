#!/usr/bin/env node
import { parseArgs } from "node:util";
import { previewDestroy } from "./preview-destroy";

const USAGE = `Usage: pulumi-lineinfile preview-destroy [--stack NAME]

Prints what "pulumi destroy" would do to each file. It writes nothing. Run it in the project's folder.`;

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    options: { stack: { type: "string", short: "s" }, help: { type: "boolean", short: "h" } },
    allowPositionals: true,
  });
  if (values.help) return (console.log(USAGE), 0);
  if (positionals.join(" ") !== "preview-destroy") return (console.error(USAGE), 2);
  return (await previewDestroy(values.stack)) ? 0 : 1;
}

// A reader such as head may stop early, and the hosts' sessions must still be closed.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

void main()
  .catch(({ code, message }: Error & { code?: unknown }) => {
    const isMisuse = String(code).startsWith("ERR_PARSE_ARGS");
    console.error(isMisuse ? `${message}\n\n${USAGE}` : message);
    return isMisuse ? 2 : 1;
  })
  .then((status) => (process.exitCode = status));
