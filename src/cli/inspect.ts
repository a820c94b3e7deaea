import { readProgram } from "../driver/files.js";
import { lowerSource } from "../frontends/index.js";
import { printProgram } from "../ir/print.js";
import { CATALOG, catalogEntry, noSuchRule } from "../report/catalog.js";
import { printable } from "../report/terminal.js";
import { helpText } from "../rules/explain.js";
import { UsageError } from "../support/errors.js";
import type { Source } from "../support/source.js";
import { isJvm, isScript } from "../support/source.js";
import { EXIT, type ExitCode } from "./exit.js";

async function printSource(source: Source): Promise<string> {
  if (isJvm(source.file)) return (await import("../driver/languages/jvm-runs.js")).printJvm(source);
  if (!isScript(source.file)) return printProgram(await lowerSource(source));
  return printProgram(await (await import("../driver/languages/script-runs.js")).lowerScript(source));
}

export async function irCommand(file: string): Promise<ExitCode> {
  const text = await printSource(readProgram(file));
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
