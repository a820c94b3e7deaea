import { readProgram } from "../driver/files.js";
import { lowerSource } from "../frontends/index.js";
import { printProgram } from "../ir/print.js";
import { CATALOG, catalogEntry, noSuchRule } from "../report/catalog.js";
import { printable } from "../report/terminal.js";
import { helpText } from "../rules/explain.js";
import { UsageError } from "../support/errors.js";
import { isScript } from "../support/source.js";
import { EXIT, type ExitCode } from "./exit.js";

export async function irCommand(file: string): Promise<ExitCode> {
  const source = readProgram(file);
  const text = printProgram(
    await (isScript(file)
      ? (await import("../driver/languages/script-runs.js")).lowerScript(source)
      : lowerSource(source)),
  );
  process.stdout.write(text.split("\n").map(printable).join("\n"));
  return EXIT.clean;
}

export function explainCommand(id: string | undefined): ExitCode {
  if (id === undefined) {
    for (const rule of CATALOG) process.stdout.write(`${rule.id.padEnd(20)}${rule.level.padEnd(9)}${rule.summary}\n`);
    return EXIT.clean;
  }
  const rule = catalogEntry(id);
  if (!rule) throw new UsageError(noSuchRule(id));
  process.stdout.write(`${rule.id} (${rule.level}): ${rule.summary}\n\n${helpText(rule, 100)}\n`);
  return EXIT.clean;
}
