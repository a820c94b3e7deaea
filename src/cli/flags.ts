/** The options of the commands. This file is loaded for `--help`, so it imports nothing of the analyzer. */
import { type Command, InvalidArgumentError, Option } from "commander";

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const number = Number(text.replace(/(?<=\d)[_,](?=\d{3})/g, "") || Number.NaN);
    if (Number.isSafeInteger(number) && number >= least) return number;
    throw new InvalidArgumentError(`Expected a whole number of ${least} or more.`);
  };
}

function seconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Expected a number of seconds above 0.");
}

export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

export const OUTPUT = ["-o, --output <file>", "write to this file, not to standard output"] as const;
export const PROPERTY = [
  "--property <file>",
  "check Rebeca models against this file (default: the .property file beside each)",
] as const;
export const DELIVERY = [
  "--delivery <model>",
  "fifo, pairwise or unordered, then optionally ,lossy and ,duplicating (default: fifo)",
] as const;

export function withAnalysisOptions(command: Command, mailboxes: string): Command {
  return command
    .option("--mailbox <abstraction>", mailboxes, (name, earlier) =>
      earlier && command.name() === "compare" ? `${earlier},${name}` : name,
    )
    .addOption(
      new Option("--stepping <steps>", "what may interleave; the default is the language's").choices([
        "ordered",
        "turn",
        "small",
      ]),
    )
    .addOption(
      new Option("--values <domain>", "exact up to a limit, or 0-CFA from the start (default: auto)").choices([
        "auto",
        "0cfa",
      ]),
    )
    .option(...DELIVERY)
    .option(
      "--max-states <n>",
      "the budget of each system (default: 1000000, or up to 3000000 for Rebeca)",
      wholeNumber(1),
    )
    .option("--timeout <seconds>", "a safety net for each system (default: 60)", seconds)
    .option("--no-reduction", "explore every interleaving of macro steps");
}

export const MAILBOXES =
  "auto, exact, set, multiset, multiset:N, list:N, graph, or the path of a plug-in (default: auto)";

function ruleLevel(text: string, earlier: object = {}): object {
  const [, id, level] = /^([^=:]+)[=:](.+)$/.exec(text) ?? [];
  if (id === undefined) throw new InvalidArgumentError("Expected a rule and a level, as in dead-letter=off.");
  return { ...earlier, [id]: level };
}

function shard(text: string): { index: number; count: number } {
  const [, index = 0, count = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Expected I/N with I from 1 to N, as in 2/4.");
}

export function withLintOptions(command: Command): Command {
  const failOn = new Option("--fail-on <verdict>", "what makes the exit code 1 (default: confirmed)");
  return command
    .optionsGroup("Output:")
    .addOption(choice("-f, --format <format>", "the form of the report", ["text", "json", "sarif", "github", "html"]))
    .option(...OUTPUT)
    .option("--sarif <file>", "write SARIF to this file as well")
    .option("--category <name>", "the category of the SARIF log in code scanning")
    .option("--omit-suppressed", "leave suppressed findings out of the SARIF log")
    .option("-q, --quiet", "do not print what was proved of each system")
    .option("--verbose", "show every finding, also those that are only possible")
    .addOption(failOn.choices(["confirmed", "likely", "possible", "never"]))
    .optionsGroup("Files and rules:")
    .option("-c, --config <file>", "use this config (default: the nearest actor-lint.config.json)")
    .option("--no-config", "use no config")
    .option(...PROPERTY)
    .option("--no-property", "use no property file")
    .option("--rule <rule=level>", "set a rule to off, note, warning or error; may be repeated", ruleLevel)
    .option("--exclude <pattern>", "leave these files out; may be repeated", (pattern, earlier: string[] = []) => [
      ...earlier,
      pattern,
    ])
    .option("--force-exclude", "leave an excluded or ignored file out even if it is named")
    .option("--no-gitignore", "take the files that git ignores too")
    .option("--list-files", "print the files that would be read, and stop")
    .optionsGroup("Baseline:")
    .option(
      "--baseline <file>",
      "report only findings that are not in this file (default: the nearest actor-lint.baseline.json)",
    )
    .option("--no-baseline", "use no baseline")
    .addOption(
      new Option("--update-baseline", "accept all current findings into the baseline").conflicts([
        "watch",
        "pruneBaseline",
      ]),
    )
    .addOption(
      new Option("--prune-baseline", "remove the fixed findings from the baseline, and add none").conflicts("watch"),
    )
    .optionsGroup("Running:")
    .option("-w, --watch", "lint again whenever a file changes")
    .option("-j, --jobs <n>", "how many threads to use (default: as many as pay)", wholeNumber(1))
    .option("--shard <i/n>", "analyze only the ith of n parts of the systems", shard)
    .option("--max-memory <mb>", "refuse a system that needs more megabytes (default: 4096)", wholeNumber(1));
}
