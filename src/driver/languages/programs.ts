/** Analyzes a program of the core IR, which is what λα and Rebeca are lowered to. */
import { systemOf } from "../../eval/isolated/actor-system.js";
import { IsolatedSystem } from "../../eval/isolated/system.js";
import type { Program } from "../../ir/ir.js";
import type { Loss } from "../../model/losses.js";
import { Analysis } from "../analyze.js";
import { deliveryOf, type LintOptions } from "../options.js";
import type { OpenUnit, UnitReport } from "../units.js";

const UNSOUND_TURNS = {
  reason: "--stepping turn is unsound here: it leaves out schedules in which another actor runs between two sends",
  assumption: "no actor runs during another's turn, which is unsound for this language",
};

/** A timed search has one way to keep messages and to take turns. */
const TIMED = { mailbox: "auto", values: "auto", stepping: "turn", delivery: "fifo" } as const;

export function openProgram(program: Program, given: LintOptions): OpenUnit {
  const analyze = (options: LintOptions, plain: boolean): Analysis => analysisOf(program, options, plain).run();
  const report = (): UnitReport => {
    const { system, ...rest } = analyze(given, false).report();
    return { systems: [system], ...rest };
  };
  return { systems: [{ name: program.name, location: program.location, evident: [], analyze }], skipped: [], report };
}

function analysisOf(program: Program, given: LintOptions, plain: boolean): Analysis {
  const { interleaving, time } = program.semantics;
  const options: LintOptions = time ? { ...given, ...TIMED } : given;
  const hasTurns = interleaving === "turn";
  const stepping = options.stepping ?? (hasTurns ? "turn" : "ordered");
  const actors = systemOf(program, deliveryOf(options.delivery), hasTurns && stepping === "turn");
  const interpretation = {
    stepping,
    unsound: stepping === "turn" && !hasTurns ? UNSOUND_TURNS : undefined,
    losses: time ? ignoredByTime(program, given) : [],
    skipped: (program.skipped ?? []).map(({ unread, ...part }) => ({ ...part, ...(!unread && { part: true }) })),
  };
  return new Analysis(new IsolatedSystem(actors), interpretation, options, plain);
}

function ignoredByTime({ location }: Program, given: LintOptions): Loss[] {
  return (Object.keys(TIMED) as (keyof typeof TIMED)[]).flatMap((option): Loss | [] => {
    const chosen = given[option] ?? TIMED[option];
    if (chosen === TIMED[option]) return [];
    const reason = `--${option} ${typeof chosen === "string" ? chosen : chosen.name} does not apply to a timed model`;
    // Only another delivery gives the model other runs. The rest choose how to search.
    return { kind: "option", reason, location, ...(option !== "delivery" && { kinds: [], within: [] }) };
  });
}
