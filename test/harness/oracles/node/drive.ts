/** Three ways to run a program: by itself, by the schedule of a finding, and in random surroundings. */
import path from "node:path";
import fc from "fast-check";
import type { Port } from "./library.js";
import type { Program } from "./loader.js";
import type { Observation, Place } from "./observation.js";
import { Sandbox } from "./sandbox.js";

export interface Move {
  readonly actor: string;
  readonly task: "start" | "outside" | "timer" | "receive" | "resolve" | "reject" | "listener";
  readonly event?: unknown;
  readonly delay?: number;
  readonly at?: Place;
}

/** What the surroundings of an open program may give it. */
export interface Surroundings {
  /** The default is one bare event for each type that the machine names. */
  readonly events?: readonly unknown[];
  readonly inputs?: readonly unknown[];
}

/** The real library cannot make a move of the schedule. */
export class ImpossibleMove extends Error {
  constructor(move: Move, reason: string) {
    super(`${JSON.stringify(move)}: ${reason}`);
  }
}

export function runScript(program: Program): Promise<Observation> {
  return Sandbox.observe(program, async (sandbox) => {
    sandbox.evaluate();
    await sandbox.runOut();
  });
}

/**
 * With `burst`, outside events that follow each other are sent in one task, before any promise or mailbox moves on.
 * With `runOut`, time goes on after the last move, as a timeout needs.
 */
export function follow(program: Program, moves: readonly Move[], { burst = false, runOut = false } = {}) {
  return Sandbox.observe(program, async (sandbox) => {
    const port = sandbox.evaluate();
    if (!port) throw new Error(`${program.file} exports no actor or machine`);
    const start = moves.findLast(({ task }) => task === "start");
    sandbox.clock.attempt(() => port.start(start?.event));
    for (const move of moves.filter(({ task }) => task !== "start")) {
      if (!burst || move.task !== "outside") await sandbox.settle();
      make(move, sandbox, port);
    }
    if (runOut) await sandbox.runOut();
  });
}

function make(move: Move, { clock, platform }: Sandbox, port: Port) {
  const { task, event, at } = move;
  function pick<T extends { place?: Place }>(candidates: Set<T>, kind: string): T {
    const all = [...candidates];
    if (all.length === 0) throw new ImpossibleMove(move, `there is no ${kind}`);
    return all.find(({ place }) => at && place?.line === at.line && place.file === path.resolve(at.file)) ?? all[0];
  }
  if (task === "outside") clock.attempt(() => port.send(event));
  else if (task === "resolve" || task === "reject") pick(platform.promises, "pending promise")[task](event);
  else if (task === "listener") {
    const { type, callback } = pick(platform.listeners, "listener");
    clock.attempt(() => callback(event ?? { type }));
  } else if (task === "timer") {
    const timer = clock.pending.find(({ delay }) => move.delay === undefined || delay === move.delay);
    if (!timer) throw new ImpossibleMove(move, "no such timer is pending");
    if (!clock.canFire(timer)) throw new ImpossibleMove(move, "an older and shorter timer fires first");
    clock.fire(timer);
  }
}

/** Runs an open program `walks` times, each with up to `length` moves that the seed picks. */
export async function wander(program: Program, surroundings: Surroundings, { walks = 30, length = 14, seed = 1 } = {}) {
  const dice = fc.array(fc.noBias(fc.nat()), { minLength: length, maxLength: length });
  const observations = [];
  for (const [first, ...rolls] of fc.sample(dice, { seed, numRuns: walks })) {
    const observation = await Sandbox.observe(program, async (sandbox) => {
      const port = sandbox.evaluate();
      if (!port) throw new Error(`${program.file} exports no actor or machine`);
      const { inputs = [undefined], events = port.declared.map((type) => ({ type })) } = surroundings;
      sandbox.clock.attempt(() => port.start(inputs[first % inputs.length]));
      for (const roll of rolls) {
        await sandbox.settle();
        const moves = possibleMoves(sandbox, events);
        if (moves.length > 0) make({ actor: "", ...moves[roll % moves.length] }, sandbox, port);
      }
    });
    observations.push(observation);
  }
  return observations;
}

function possibleMoves({ clock, platform }: Sandbox, events: readonly unknown[]): Omit<Move, "actor">[] {
  return [
    ...events.map((event) => ({ task: "outside" as const, event: structuredClone(event) })),
    ...clock.pending.filter((timer) => clock.canFire(timer)).map(({ delay }) => ({ task: "timer" as const, delay })),
    ...[...platform.listeners].map(({ place }) => ({ task: "listener" as const, at: place })),
    ...[...platform.promises].flatMap(({ place }) => [
      { task: "resolve" as const, at: place, event: { ok: true } },
      { task: "resolve" as const, at: place, event: { ok: false } },
      { task: "reject" as const, at: place, event: { message: "offline" } },
    ]),
  ];
}
