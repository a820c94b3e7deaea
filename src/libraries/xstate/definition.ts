/** Reads the config of a machine into a chart, and rejects what the library rejects. */

import { HeapObject, Site, type Value } from "../../eval/heap/heap.js";
import { isSame, isTruthy } from "../../eval/heap/operators.js";
import { get, ownKeys } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { List, Plain } from "../../eval/heap/values.js";
import { remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";
import { suggest } from "../../support/words.js";
import { Chart, type Invocation, type NodeType, StateNode, type Transition } from "./chart.js";

/** The machine cannot be modelled, since its structure is not known or is that of another version. */
export class Unreadable {
  constructor(
    readonly reason: string,
    readonly site: Site,
  ) {}
}

export const VERSION_4 = "this is XState 4 code, and actor-lint reads version 5";

const TYPES: readonly Value[] = ["atomic", "compound", "parallel", "final", "history"];
const charts = new WeakMap<Runtime, Map<string, Chart>>();

/** The chart of a config, and the values that it refers to. */
export function define(runtime: Runtime, config: Value): { chart: Chart; values: Value[] } {
  const reader = new Reader(runtime);
  reader.read(config);
  const known = charts.get(runtime) ?? new Map<string, Chart>();
  charts.set(runtime, known);
  return { chart: remember(known, JSON.stringify(reader.signature), () => reader.chart), values: reader.values };
}

class Reader {
  readonly chart = new Chart();
  readonly values: Value[] = [];
  /** All that was read. Two configs with one signature have the same structure. */
  readonly signature: unknown[];
  private readonly configs = new Map<StateNode, Plain>();
  private readonly site: Site;

  constructor(private readonly runtime: Runtime) {
    this.site = runtime.at;
    this.signature = [this.site.uid];
  }

  read(given: Value): void {
    const { chart } = this;
    const config = this.record(given, "the config of this machine", this.site);
    if (
      ["predictableActionArguments", "preserveActionOrder", "tsTypes", "schema"].some((key) =>
        config.data.properties.has(key),
      )
    ) {
      throw new Unreadable(VERSION_4, this.site);
    }
    const id = this.field(config, "id");
    this.node(config, typeof id === "string" && id ? id : "(machine)", undefined);
    for (const [node, own] of this.configs) this.fill(node, own);
    chart.context = this.hold(this.field(config, "context"));
    const options = this.field(config, "options");
    const limit = options instanceof Plain ? this.field(options, "maxIterations") : undefined;
    if (typeof limit === "number") chart.maxIterations = limit;
  }

  private field(config: Plain, key: string): Value {
    const value = get(this.runtime, config, key);
    if (value !== undefined) this.signature.push(key, value instanceof HeapObject ? 0 : String(value));
    return value;
  }

  private hold(value: Value): number {
    return this.values.push(value) - 1;
  }

  private record(value: Value, what: string, around: Site): Plain {
    if (value instanceof Plain && !value.data.vague) return value;
    throw new Unreadable(
      `${what} is built by code that cannot be followed`,
      value instanceof Plain ? value.site : around,
    );
  }

  private entries(config: Plain, key: string): [string, Value][] {
    const given = this.field(config, key);
    if (!given) return [];
    const table = this.record(given, `\`${key}\``, config.site);
    return (ownKeys(table) ?? []).map((name) => [name, this.field(table, name) ?? void this.signature.push(name)]);
  }

  /** One value or an array of them. An array whose items are not known counts as one unknown. */
  private several(value: Value): Value[] {
    if (!(value instanceof List)) return value === undefined ? [] : [value];
    const items = value.data.vague ? [new Unknown(this.runtime)] : value.data.items.map(known);
    this.signature.push(items.map((item) => (item instanceof HeapObject ? 0 : String(item))));
    return items;
  }

  private actions(config: Plain, key: string): number[] {
    return this.several(this.field(config, key)).map((action) => this.hold(action));
  }

  private reject(message: string, site: Site): never {
    return this.runtime.fail("Error", message, site, true);
  }

  private node(config: Plain, key: string, parent: StateNode | undefined): void {
    const { chart } = this;
    const [givenId, givenType, states] = [
      this.field(config, "id"),
      this.field(config, "type"),
      this.entries(config, "states"),
    ];
    if (givenType instanceof Unknown) throw new Unreadable("the type of this state is not known", config.site);
    const inferred = states.length > 0 ? "compound" : this.field(config, "history") ? "history" : "atomic";
    const type = (TYPES.includes(givenType) ? givenType : inferred) as NodeType;
    const path = [key, ...(parent ? [parent, ...parent.ancestors] : []).map((above) => above.key)].reverse();
    const id = typeof givenId === "string" && givenId ? givenId : path.join(".");
    const node = new StateNode(key, id, type, parent, chart.nodes.length, config.site);
    this.runtime.budget.spend(40);
    chart.nodes.push(node);
    chart.byId.set(id, node);
    parent?.children.set(key, node);
    this.configs.set(node, config);
    for (const [name, child] of states) this.node(this.record(child, `the state ${name}`, config.site), name, node);
  }

  private fill(node: StateNode, config: Plain): void {
    const add = (descriptor: string, given: Value, around: Site): void => {
      node.transitions.set(descriptor, this.transitions(node, descriptor, given, around));
    };
    const addIfGiven = (descriptor: string, owner: Plain, key: string): boolean => {
      const given = this.field(owner, key);
      if (given) add(descriptor, given, owner.site);
      return Boolean(given);
    };
    const siteOf = (key: string): Site => (get(this.runtime, config, key) as HeapObject).site;
    for (const [descriptor, given] of this.entries(config, "on")) {
      if (descriptor === "") throw new Unreadable(VERSION_4, config.site);
      node.table = siteOf("on");
      add(descriptor, given, node.table);
    }
    if (node.table) this.signature.push(spanKey(node.table.span));
    addIfGiven(`xstate.done.state.${node.id}`, config, "onDone");
    node.invocations = this.several(this.field(config, "invoke")).map((given, index): Invocation => {
      const invoke = this.record(given, "this invoke", config.site);
      const named = this.field(invoke, "id");
      const id = typeof named === "string" ? named : `${named === undefined ? "" : "?"}${index}.${node.id}`;
      addIfGiven(`xstate.done.actor.${id}`, invoke, "onDone");
      addIfGiven(`xstate.error.actor.${id}`, invoke, "onError");
      const wantsSnapshots = addIfGiven(`xstate.snapshot.${id}`, invoke, "onSnapshot");
      const [source = 0, input = 0, systemId = 0] = ["src", "input", "systemId"].map((key) =>
        this.hold(this.field(invoke, key)),
      );
      return { id, site: invoke.site, source, input, systemId, wantsSnapshots };
    });
    node.delays = this.entries(config, "after").map(([key, given]) => {
      const delay = Number.isNaN(Number(key)) ? key : Number(key);
      const type = `xstate.after.${delay}.${node.id}`;
      add(type, given, siteOf("after"));
      return { delay, type, site: new Site((given instanceof HeapObject ? given.site : siteOf("after")).span, type) };
    });
    const always = this.field(config, "always");
    if (always) node.always = this.transitions(node, "", always, config.site);
    node.entry = this.actions(config, "entry");
    node.exit = this.actions(config, "exit");
    node.tags = this.several(this.field(config, "tags")).filter((tag) => typeof tag === "string");
    const output = this.field(config, "output");
    if (output !== undefined && (node.type === "final" || !node.parent)) node.output = this.hold(output);
    if (node.type === "compound") this.initial(node, config);
    if (node.type === "history") {
      node.deep = this.field(config, "history") === "deep";
      const targets = this.several(this.field(config, "target")).filter((target) => target !== "");
      if (targets.length > 0) node.fallback = targets.map((target) => this.target(node, target, config.site));
    }
    const route = this.field(config, "route");
    if (route instanceof Plain && config.data.properties.has("id")) {
      const { root } = this.chart;
      const [transition] = this.transitions(root, "xstate.route", route, route.site);
      if (transition) remember(root.transitions, "xstate.route", () => []).push({ ...transition, targets: [node] });
    }
  }

  private initial(node: StateNode, config: Plain): void {
    const given = this.field(config, "initial");
    const target = given instanceof Plain ? this.field(given, "target") : given;
    if (given instanceof Plain) node.initialActions = this.actions(given, "actions");
    if (!target) this.reject(`the state ${node.path} has states, but no \`initial\``, config.site);
    const children = [...node.children.values()];
    // An initial state that is not known is one of those that there are.
    const chosen = children.find(
      (child) => (target instanceof Unknown && child === children.at(-1)) || isSame(this.runtime, target, child.key),
    );
    node.initial =
      chosen ??
      this.reject(
        `the initial state ${target} does not exist${suggest(String(target), node.children.keys())}`,
        config.site,
      );
    this.signature.push(node.initial.key);
  }

  private transitions(source: StateNode, descriptor: string, given: Value, around: Site): Transition[] {
    return (given === undefined ? [given] : this.several(given)).map((one) => {
      const plain = { source, site: around, descriptor, reenter: false, guard: undefined, actions: [] };
      const resolve = (target: Value, site: Site): StateNode[] | undefined =>
        target === undefined || target === ""
          ? undefined
          : this.several(target).map((name) => this.target(source, name, site));
      if (one === undefined || typeof one === "string") return { ...plain, targets: resolve(one, around) };
      const config = this.record(one, "this transition", around);
      if (config.data.properties.has("cond")) throw new Unreadable(VERSION_4, config.site);
      const [guard, reenter] = [this.field(config, "guard"), isTruthy(this.runtime, this.field(config, "reenter"))];
      this.signature.push(reenter);
      return {
        ...plain,
        site: config.site,
        targets: resolve(this.field(config, "target"), config.site),
        reenter,
        guard: guard ? this.hold(guard) : undefined,
        actions: this.actions(config, "actions"),
      };
    });
  }

  private target(source: StateNode, name: Value, site: Site): StateNode {
    if (typeof name !== "string") throw new Unreadable("the target of this transition is not known", site);
    const { parent } = source;
    const isOwn = name.startsWith(".");
    const start = isOwn || name.startsWith("#") ? source : parent;
    const found = start && this.chart.find(isOwn ? name.slice(1) : name, start);
    if (found) return found;
    const hint =
      !start && source.children.has(name)
        ? `; from the root, write \`.${name}\``
        : suggest(name.replace(/^\./, ""), start?.children.keys() ?? []);
    return this.reject(`the target ${name} of the state ${source.path} does not exist${hint}`, site);
  }
}
