/** The state of an XState actor, as `getSnapshot` gives it. A step works on a copy, which replaces it at the end. */
import { Actor } from "../../eval/heap/actor.js";
import type { Maker, Value } from "../../eval/heap/heap.js";
import { derived } from "../../eval/heap/operators.js";
import { get, ownKeys } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { BOOLEAN } from "../../eval/heap/types.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { builtins, Model, Native, object, Table } from "../../eval/heap/values.js";
import { type StateNode, splitPath } from "./chart.js";
import { type StateValue, stateValueOf } from "./configurations.js";
import { selectTransitions } from "./guards.js";
import type { Logic } from "./logic.js";

const LOOSE = ["context", "output", "error"];

export class XSnapshot extends Model<{
  logic: Logic;
  status: "active" | "done" | "error" | "stopped";
  context: Value;
  nodes: StateNode[];
  history: Map<string, readonly StateNode[]>;
  children: Map<string, Value>;
  output: Value;
  error: Value;
}> {
  readonly kind = "snapshot";

  static initial(maker: Maker, logic: Logic, context: Value): XSnapshot {
    const nodes = logic.data.chart ? [logic.data.chart.root] : [];
    const data = {
      logic,
      status: "active" as const,
      context,
      nodes,
      history: new Map(),
      children: new Map(),
      output: undefined,
      error: undefined,
    };
    return new XSnapshot({ heap: maker.heap, at: logic.data.site }, data);
  }

  with(changes: Partial<XSnapshot["data"]> = {}): XSnapshot {
    const { nodes, history, children } = this.data;
    const data = {
      ...this.data,
      nodes: [...nodes],
      history: new Map(history),
      children: new Map(children),
      ...changes,
    };
    return new XSnapshot({ heap: this.heap, at: this.site }, data);
  }

  override get loose(): readonly string[] {
    return LOOSE;
  }

  override tidy(): void {
    for (const [key, child] of this.data.children) {
      if (child instanceof Actor && child.data.life === "evicted") this.edit().children.delete(key);
    }
  }

  get value(): StateValue | undefined {
    const { chart } = this.data.logic.data;
    return chart && stateValueOf(chart.root, this.data.nodes);
  }

  /** Its innermost active states, for messages. */
  get where(): string {
    const leaves = this.data.nodes.filter(({ isLeaf, parent }) => isLeaf && parent).sort((a, b) => a.order - b.order);
    return leaves.map(({ path }) => path).join(" and ");
  }

  member(runtime: Runtime, key: string): Value {
    const { data } = this;
    if (key === "status" || key === "context" || key === "output" || key === "error") return data[key];
    // Only the snapshot of a machine has states and children.
    if (!data.logic.data.chart) return key === "input" ? new Unknown(runtime) : undefined;
    if (key === "value") return toValue(runtime, this.value);
    if (key === "children") return object(runtime, Object.fromEntries(data.children));
    if (key === "tags") {
      const tags = new Table(runtime, true);
      tags.data.keys = [...new Set(data.nodes.flatMap((node) => node.tags))];
      return tags;
    }
    const method = METHODS.get(key);
    return method ? new Native(runtime, method, [this]) : key === "then" ? undefined : new Unknown(runtime);
  }

  matches(runtime: Runtime, pattern: Value): Value {
    const wanted = toStateValue(runtime, pattern);
    return wanted === undefined ? derived(runtime, BOOLEAN, [pattern]) : contains(this.value ?? "", wanted);
  }
}

function toValue(runtime: Runtime, value: StateValue | undefined): Value {
  if (typeof value !== "object") return value;
  return object(
    runtime,
    Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, toValue(runtime, inner)])),
  );
}

function toStateValue(runtime: Runtime, given: Value): StateValue | undefined {
  const pattern = known(given);
  if (typeof pattern === "string")
    return (splitPath(pattern) as StateValue[]).reduceRight((inner, key) => ({ [String(key)]: inner }));
  const entries = ownKeys(pattern)?.map((key) => [key, toStateValue(runtime, get(runtime, pattern, key))] as const);
  return entries?.every(([, inner]) => inner !== undefined) ? (Object.fromEntries(entries) as StateValue) : undefined;
}

function contains(value: StateValue, wanted: StateValue): boolean {
  if (typeof value === "string") return value === wanted;
  if (typeof wanted === "string") return Object.hasOwn(value, wanted);
  return Object.entries(wanted).every(([key, inner]) => Object.hasOwn(value, key) && contains(value[key] ?? "", inner));
}

const METHODS = builtins({
  matches: ({ runtime, held, args }) => (held[0] as XSnapshot).matches(runtime, args[0]),
  hasTag: ({ runtime, held, args: [tag] }) =>
    typeof tag === "string"
      ? (held[0] as XSnapshot).data.nodes.some(({ tags }) => tags.includes(tag))
      : derived(runtime, BOOLEAN, [tag]),
  can: ({ runtime, held, args: [event] }) => {
    const type = get(runtime, event, "type");
    if (typeof type !== "string") return derived(runtime, BOOLEAN, [type]);
    return selectTransitions(runtime, held[0] as XSnapshot, event, type).some(
      ({ targets, actions }) => targets || actions.length > 0,
    );
  },
});
