/** The states that the real XState reaches, by a search over its pure `transition` function. */
import type { Internal } from "./library.js";
import { libraryLoader, ProgramLoader } from "./loader.js";
import { declaredBy, XSTATE } from "./xstate.js";

export interface ChartState {
  readonly value: unknown;
  readonly context: unknown;
}

const MAX_MICROSTEPS = 200;
const MAX_SNAPSHOTS = 1500;
const xstate = libraryLoader({ console })(XSTATE);

/** The same text for equal states, whatever the order of their keys. */
export function keyOf({ value, context }: ChartState): string {
  return JSON.stringify({ value, context }, (_, part) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}

class Unfit extends Error {}

/**
 * The keys of the states in which the exported `machine` can rest, under its declared events and its timers in any order.
 * Gives nothing for a chart that loops for ever, is very large, or sets a timer that is still running: XState then loses
 * the handle of the first, which no set of pending timers can describe.
 */
export function realStates(text: string): string[] | undefined {
  const { machine }: Internal = new ProgramLoader({ file: "chart.js", text }, {}, () => xstate).evaluate(() => {});
  if (!machine) throw new Error(`XState refuses the chart:\n${text}`);
  machine.options.maxIterations = MAX_MICROSTEPS;
  try {
    return search(machine);
  } catch (error) {
    if (error instanceof Unfit || /^Infinite loop/.test((error as Error).message)) return undefined;
    throw error;
  }
}

function search(machine: Internal): string[] {
  const events = declaredBy(machine);
  const seen = new Map<string, { snapshot: Internal; timers: Set<string> }>();

  function visit(timers: Set<string>, step: (scope: unknown) => Internal) {
    const actionExecutor = ({ type, params }: Internal) => {
      if (type === "xstate.cancel") timers.delete(params.sendId);
      if (type !== "xstate.raise" || params.delay === undefined) return;
      if (timers.has(params.id)) throw new Unfit();
      timers.add(params.id);
    };
    const snapshot = step({ self: {}, system: { _sendInspectionEvent() {} }, actionExecutor });
    if (snapshot.status === "error") throw snapshot.error;
    // The order of the active nodes decides which eventless transition is taken first.
    const idsOf = (nodes: Internal) => nodes.map(({ id }: Internal) => id);
    const history = Object.entries(snapshot.historyValue).map(([id, nodes]) => `${id}=${idsOf(nodes)}`);
    const key = JSON.stringify([idsOf(snapshot._nodes), snapshot.context, history.sort(), [...timers].sort()]);
    if (!seen.has(key)) seen.set(key, { snapshot, timers });
    if (seen.size > MAX_SNAPSHOTS) throw new Unfit();
  }

  visit(new Set(), (scope) => machine.getInitialSnapshot(scope));
  for (const { snapshot, timers } of seen.values()) {
    if (snapshot.status !== "active") continue;
    for (const type of [...events, ...timers]) {
      const others = new Set([...timers].filter((timer) => timer !== type));
      visit(others, (scope) => machine.transition(snapshot, { type }, scope));
    }
  }
  return [...new Set([...seen.values()].map(({ snapshot }) => keyOf(snapshot)))].sort();
}
