import { Command, CommanderError } from "commander";
import { UsageError } from "../support/errors.js";
import { version } from "../support/version.js";
import { EXIT, type ExitCode } from "./exit.js";
import { reportFault } from "./faults.js";
import {
  choice,
  DELIVERY,
  MAILBOXES,
  OUTPUT,
  PROPERTY,
  wholeNumber,
  withAnalysisOptions,
  withLintOptions,
} from "./flags.js";

/** Each command is loaded when it is chosen, so that `--help` starts quickly. */
function define(finish: (code: ExitCode) => void): Command {
  const program = new Command("actor-lint")
    .description(
      "Proves errors in actor programs unreachable, infers mailbox bounds, and shows each real bug as a schedule.",
    )
    .version(version())
    .exitOverride()
    .enablePositionalOptions()
    .hook("preSubcommand", (root, command) => {
      const early = root.options.find((option) => root.getOptionValueSource(option.attributeName()) === "cli");
      if (early) throw new UsageError(`${early.long} must come after the command ${command.name()}`);
    })
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "actor-lint:")) })
    .addHelpText(
      "after",
      "\nExit code: 0 no confirmed error or warning; 1 there is one; 2 bad usage, or a named file cannot be read.",
    );

  withAnalysisOptions(withLintOptions(program).optionsGroup("Analysis:"), MAILBOXES)
    .argument("[paths...]", "files, folders and globs to lint (default: the working folder)")
    .action(async (paths, flags) => finish(await (await import("./lint.js")).lintCommand(paths, flags)));

  program
    .command("run")
    .description("run a program under one schedule, or replay findings from a JSON report")
    .argument("<file>", "a program, or a JSON report to replay")
    .option("--seed <n>", "decides the schedule and the inputs (default: 0)", wholeNumber(0))
    .option("--max-steps <n>", "stop after so many steps (default: 1000)", wholeNumber(1))
    .option(...DELIVERY)
    .option(...PROPERTY)
    .option("--replay <report>", "replay the program's findings from this JSON report")
    .option("--finding <n>", "replay only the report's nth finding, counted from 1", wholeNumber(1))
    .addOption(choice("-f, --format <format>", "the form of the output", ["text", "json"]))
    .option(...OUTPUT)
    .action(async (file, flags) => finish(await (await import("./run.js")).runCommand(file, flags)));

  withAnalysisOptions(program.command("compare"), "abstractions to compare, such as set,list:1..8,./mine.js")
    .description("run several analyses on several programs, and tabulate their cost and precision")
    .argument("<paths...>", "programs and folders, or a JSON config; programs after a config replace its own")
    .option(...PROPERTY)
    .option("--repetitions <n>", "how often to time each cell (default: 1)", wholeNumber(1))
    .addOption(
      choice("-f, --format <format>", "the form of the output", ["text", "json", "csv", "markdown", "latex", "html"]),
    )
    .option(...OUTPUT)
    .action(async (paths, flags) => finish(await (await import("./compare.js")).compareCommand(paths, flags)));

  withAnalysisOptions(program.command("graph"), MAILBOXES)
    .description("draw the flow graph of a program's states, who sends what to whom, or an actor's protocol")
    .argument("<path>", "a file or a folder")
    .option("--system <name>", "the system to draw, where there are several")
    .option("--actor <name>", "in Scala and Java: the actor whose protocol, or whose neighbors, to draw")
    .option(...PROPERTY)
    .addOption(choice("--view <view>", "what the nodes are", ["states", "actors", "protocol"]))
    .option("--max-nodes <n>", "summarize a larger graph (default: 150 for svg and html, else 100000)", wholeNumber(2))
    .addOption(choice("-f, --format <format>", "the form of the output", ["dot", "svg", "json", "html"]))
    .option(...OUTPUT)
    .action(async (file, flags) => finish(await (await import("./graph.js")).graphCommand(file, flags)));

  program
    .command("ir")
    .description("print a program's intermediate representation")
    .argument("<file>")
    .action(async (file) => finish(await (await import("./inspect.js")).irCommand(file)));

  program
    .command("explain")
    .description("explain a rule, or list the rules")
    .argument("[rule]")
    .action(async (rule) => finish((await import("./inspect.js")).explainCommand(rule)));
  return program;
}

export async function runCli(args: readonly string[]): Promise<ExitCode> {
  let code: ExitCode = EXIT.clean;
  try {
    await define((result) => {
      code = result;
    }).parseAsync(args, { from: "user" });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.clean : EXIT.trouble;
    reportFault(error);
    return EXIT.trouble;
  }
}
