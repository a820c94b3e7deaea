// Compares what happens on Pekko with what actor-lint finds, in both directions.
import { lintSources } from "../../dist/bundle/index.cjs";
import { compile, forPekko, nameOf } from "./compile.mjs";

/** The rules whose faults a run can show. */
const RULES = ["reachable-error", "unhandled-message", "dead-letter", "unanswered-ask", "deadlock"];

/** Where a finding would tell of an event, as pairs of a rule and a line. */
function claimsOf({ kind, at, exception, sentAt }) {
  switch (kind) {
    case "error":
      if (exception === "DeathPactException") return [["unhandled-message", sentAt]];
      return [["reachable-error", at], ...(exception === "MatchError" ? [["unhandled-message", sentAt]] : [])];
    case "failed-future":
      return [["reachable-error", at]];
    case "unhandled":
    case "logged":
      return [["unhandled-message", at]];
    case "dead-letter":
    case "left-in-stash":
      return [["dead-letter", at]];
    case "unanswered":
      return [["unanswered-ask", at]];
    case "blocked":
      return [["deadlock", at]];
    default:
      throw new Error(`no such event: ${kind}`);
  }
}

/** What follows one of these needs no finding, if the report lists the assumption that rules it out. */
const ASSUMPTIONS = {
  terminate: "a system that is told to terminate lets its actors empty their mailboxes first",
  "ask-timeout": "an ask does not time out",
  "second-tick": "what a periodic timer has started is done before it fires again",
  "second-receive-timeout": "a receive timeout does not fire while an earlier one waits",
  "cancelled-receive-timeout": "a typed actor gets no receive timeout after it has cancelled",
};

/** Dead letters that lose nothing: their receiver is gone, as they ask. */
const HARMLESS = /^org\.apache\.pekko\.actor\.(PoisonPill|Kill)\$$/;

const ENDS_ASK = ["dead-letter", "left-in-stash", "unhandled", "error"];

/**
 * Whether the cause of an unanswered ask is accounted for: its message is lost, is unhandled or throws, or its asker
 * is in a deadlock that is told, or its holder is in a wait that is accounted for.
 */
function hasCause(ask, events, isTold) {
  const chain = new Set([ask]);
  for (const { holder, actor, asks } of chain) {
    for (const event of events) {
      const isAt = (path) => path !== "" && event.actor === path;
      if (event.kind === "blocked" && (isAt(actor) || isAt(holder)) && isTold(event)) return true;
      if (event.kind === "unanswered" && isAt(holder)) chain.add(event);
      if (ENDS_ASK.includes(event.kind) && event.asks.includes(asks[0])) return true;
    }
  }
  return [...chain].some(isTold);
}

/** Whether an event must have a finding. docs/testing.md gives the reasons. */
function isFault(event, run, assumptions) {
  const isAssumed = (name) => assumptions.some(({ message }) => message.includes(ASSUMPTIONS[name]));
  if (event.after.some(isAssumed) || event.at.startsWith("Driver.")) return false;
  switch (event.kind) {
    case "error":
      return event.exception !== "ActorKilledException";
    case "unhandled":
      return true;
    case "dead-letter":
      return !event.isScheduled && !HARMLESS.test(event.messageClass);
    case "unanswered":
      return !run.isCut;
    default:
      return false;
  }
}

function tells(finding, event, names) {
  const places = [finding.location, ...(finding.rule === "deadlock" ? (finding.related ?? []) : [])];
  return claimsOf(event).some(([rule, at]) => {
    const [name, row] = (at ?? "").split(":");
    const covers = ({ file, line, endLine = line }) => names.get(file) === name && line <= row && row <= endLine;
    // Pekko may throw where no line of the program is at work, as when it checks a behavior that it starts.
    return rule === finding.rule && (at === "" || places.some(covers));
  });
}

function isGivenUp(systems, rule) {
  const isUnchecked = systems.some(({ complete, checks }) => !complete && checks[rule].unchecked > 0);
  return isUnchecked && systems.every(({ checks }) => checks[rule].proved === 0);
}

/**
 * What a run did is "missed" unless a finding tells it, or the report lists the place as unchecked.
 * It is only "unlisted" if the report has given up on the rule and proves nothing of it. What is confirmed and
 * no run did is "unseen".
 * @param {import("./compile.mjs").Program} program
 * @param {import("./jvm.mjs").Run[]} runs
 * @returns {Map<string, string>} From each difference to its details.
 */
export function differencesOf(program, { findings, systems }, runs) {
  const names = new Map(program.map((source) => [source.file, nameOf(source)]));
  const admitted = [...findings, ...systems.flatMap((system) => system.unchecked)];
  const assumptions = systems.flatMap((system) => system.assumptions);
  const isTold = (event) => admitted.some((finding) => tells(finding, event, names));
  const differences = new Map();
  for (const run of runs) {
    for (const event of run.events) {
      if (!isFault(event, run, assumptions) || isTold(event)) continue;
      if (event.kind === "unanswered" && hasCause(event, run.events, isTold)) continue;
      const [[rule, at]] = claimsOf(event);
      const key = `${isGivenUp(systems, rule) ? "unlisted" : "missed"} ${event.kind} at ${at}`;
      if (!differences.has(key)) differences.set(key, `seed ${run.seed}: ${event.text} in ${event.actor}`);
    }
  }
  const events = runs.flatMap((run) => run.events);
  for (const finding of findings) {
    const { rule, verdict, location, message } = finding;
    if (verdict !== "confirmed" || !RULES.includes(rule) || events.some((one) => tells(finding, one, names))) continue;
    differences.set(`unseen ${rule} at ${names.get(location.file)}:${location.line}`, message);
  }
  return differences;
}

/** The limit on states ends a search, never the clock. */
const NO_TIMEOUT = 2_000_000;

/**
 * Lints and runs programs. While a confirmed finding has not been seen, a program is run more often, up to `mostRuns`.
 * A driver is a main for an open system. It is run and not linted, and its file is named `Driver`.
 * @param {{ program: import("./compile.mjs").Program, driver?: { file: string, text: string }, args?: string[] }[]} cases
 */
export async function examine(jvm, cases, { leastRuns, mostRuns, maxStates, ...settings }) {
  const forJvm = cases.map(({ program, driver = [] }) =>
    program.concat(driver).map(({ file, text }) => ({ file, text: forPekko(text) })),
  );
  const compiling = compile(jvm, forJvm);
  const perform = async (index, first, count) => {
    const { classes, errors } = (await compiling)[index];
    if (errors) throw new Error(`does not compile\n${errors}`);
    const mains = await jvm.mains(classes);
    if (mains.length === 0) throw new Error("has no main");
    const options = { ...settings, first, count, args: cases[index].args };
    return (await Promise.all(mains.map(({ name }) => jvm.run(classes, name, options)))).flat();
  };
  // The JVM works through these while this process lints.
  const started = Promise.allSettled(cases.map((_, index) => perform(index, 0, leastRuns)));
  const reports = [];
  for (const { program } of cases) {
    reports.push(await lintSources(program, { maxStates, timeout: NO_TIMEOUT, jobs: 1, config: false }));
    await new Promise(setImmediate);
  }
  const results = [];
  for (const [index, { value: runs, reason }] of (await started).entries()) {
    const report = reports[index];
    const compare = () => differencesOf(cases[index].program, report, runs);
    const hasUnseen = () => [...compare().keys()].some((key) => key.startsWith("unseen"));
    for (let done = leastRuns; runs && done < mostRuns && hasUnseen(); done *= 2)
      runs.push(...(await perform(index, done, Math.min(done, mostRuns - done))));
    results.push(runs ? { report, runs, differences: compare() } : { report, failure: reason.message });
  }
  return results;
}
