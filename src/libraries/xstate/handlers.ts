/** Notes the entries of a machine's `on`, and the events that come while their states are active. */

import type { HandlerSite } from "../../eval/heap/handler-log.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Closure, Plain } from "../../eval/heap/values.js";
import { remember } from "../../support/collections.js";
import { scriptHost } from "../javascript/host.js";
import type { XActor } from "./actor.js";
import { type Chart, isSystemEvent, type StateNode } from "./chart.js";

const charts = new WeakMap<Chart, Map<StateNode, Map<string, HandlerSite>>>();

function handlersOf(runtime: Runtime, chart: Chart): Map<StateNode, Map<string, HandlerSite>> {
  const ofState = ({ table, transitions }: StateNode): Map<string, HandlerSite> => {
    const written = table ? scriptHost(runtime).handlers.ofTable(table.span) : [];
    // An entry that does nothing is there to forbid its event.
    const acts = (type: string): boolean =>
      transitions.get(type)?.some(({ targets, actions }) => targets || actions.length > 0) ?? false;
    return new Map([...written].filter(([type]) => !type.includes("*") && !isSystemEvent(type) && acts(type)));
  };
  return remember(charts, chart, () => new Map(chart.nodes.map((node) => [node, ofState(node)])));
}

export function declareHandlers(runtime: Runtime, actor: XActor): void {
  const { chart, values, implementations } = actor.data.logic.data;
  const fails = (index: number): boolean => {
    const action = values[index];
    const name = action instanceof Plain && !(action instanceof Closure) ? action.data.properties.get("type") : action;
    const code = typeof name === "string" ? implementations.get(`actions ${name}`) : action;
    return code instanceof Closure && scriptHost(runtime).handlers.onlyFails(code.data.routine.procedure.span);
  };
  for (const [node, handlers] of chart ? handlersOf(runtime, chart) : []) {
    for (const [type, handler] of handlers) {
      runtime.observations.handlers.declare(actor, handler, () => ({
        behavior: node.parent ? `the state ${node.path} of ${actor.name}` : actor.name,
        onlyFails: node.transitions.get(type)?.every(({ actions }) => actions.some(fails)),
      }));
    }
  }
}

export function noteEvent(runtime: Runtime, chart: Chart, active: readonly StateNode[], type: string): void {
  const { handlers: log } = runtime.observations;
  const states = handlersOf(runtime, chart);
  log.noteTurn(runtime);
  for (const node of active) {
    if (!node.transitions.has(type)) continue;
    const own = states.get(node)?.get(type);
    // An entry that is spread into the table may be written in that of another state.
    for (const one of own ? [own] : [...states.values()].flatMap((all) => all.get(type) ?? [])) log.reach(one);
  }
}
