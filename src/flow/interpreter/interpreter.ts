/**
 * An abstract interpreter for the IR of Scala and Java. Within a call it follows the flow of control, and joins paths
 * where they meet. Each call is summarized by its arguments. The heap knows no order: a field has all that is ever stored in it.
 */
import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Feature } from "../../ir/jvm/members.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { type EffectData, type EffectPath, Effects, joinPaths, NO_EFFECT } from "../effect-paths.js";
import { Fixpoint } from "../fixpoint.js";
import { Lattice } from "../lattice.js";
import { type Agent, FlowCell, type FlowSet, NOTHING } from "../tokens.js";
import { type FlowCode, MemberCode } from "./code.js";
import type { FlowLibrary, MethodModel, PathResult, PathResults } from "./library.js";
import { Summaries } from "./summaries.js";

/** Who runs the code, and when. */
export interface FlowContext {
  readonly agent: Agent | undefined;
  /** The call that has made it run later, on another thread. */
  readonly callback?: Location;
  /** Of a handler or a hook. */
  readonly turn?: { readonly sender?: FlowSet; readonly state?: { readonly id: number } };
}

export type TurnPart = "sender" | "state";

export class FlowInterpreter {
  readonly fixpoint = new Fixpoint();
  readonly effects = new Effects();
  readonly summaries = new Summaries(this);
  readonly values: Lattice;
  /** The results of a test that never holds, and of one that always does. */
  readonly truths: readonly PathResults[];
  context: FlowContext = { agent: undefined };
  /** The members that have run, with who has run them. */
  readonly entered = new Map<Feature, Set<Agent | undefined>>();
  /** The classes of which the code makes values. */
  readonly made = new Set<JvmClass>();
  /** By the number of its form, the member that has first returned a function of a library. */
  readonly makers = new Map<number, Feature>();
  private readonly instances = new Map<JvmClass, Map<Agent | undefined, FlowCell>>();
  /** The cells that were read while empty, with what they get if nothing ever flows there. */
  private readonly starved = new Map<FlowCell, FlowSet>();
  private readonly members = new Map<Feature, MemberCode>();
  /** By method, and then by class. */
  private readonly models = new Map<string, Map<string, MethodModel>>();

  constructor(
    readonly project: JvmProject,
    readonly library: FlowLibrary,
    /** How many summaries may be computed for one agent. Any further call is not read. */
    readonly budget: number,
  ) {
    const owner = (): unknown => this.context.agent;
    this.values = new Lattice(project, this.fixpoint, (type) => library.isRelevant(type), owner);
    this.truths = [this.give(this.values.false), this.give(this.values.true)];
    for (const [key, model] of library.methods.flatMap((table) => Object.entries(table))) {
      const [owners = "", names = ""] = key.split(".");
      for (const one of owners.split("|"))
        for (const name of names.split("|")) remember(this.models, name, () => new Map()).set(one, model);
    }
  }

  /** That of the first of these classes that has one. */
  modelOf(owners: readonly string[], name: string): MethodModel | undefined {
    const models = this.models.get(name);
    for (const owner of models ? owners : []) {
      const model = models?.get(owner);
      if (model) return model;
    }
    return undefined;
  }

  codeOf(feature: Feature): FlowCode {
    return remember(this.members, feature, () => new MemberCode(feature, this.project.lower(feature))).main;
  }

  /** The instances of a class that the running agent has made. */
  instancesOf(type: JvmClass): FlowCell {
    const byAgent = remember(this.instances, type, () => new Map<Agent | undefined, FlowCell>());
    return remember(byAgent, this.context.agent, () => new FlowCell());
  }

  turnPart<Part extends TurnPart>(part: Part): NonNullable<FlowContext["turn"]>[Part] | undefined {
    this.summaries.dependOn(part);
    return this.context.turn?.[part];
  }

  within<T>(context: FlowContext, work: () => T): T {
    const outer = this.context;
    this.context = context;
    try {
      return work();
    } finally {
      this.context = outer;
    }
  }

  readOr(cell: FlowCell, otherwise: () => FlowSet): FlowSet {
    const value = this.values.read(cell);
    if (value === NOTHING && !this.starved.has(cell)) this.starved.set(cell, otherwise());
    return value;
  }

  /** Tells whether there was any. */
  fillStarvedCells(): boolean {
    const empty = [...this.starved].filter(([{ value }]) => value === NOTHING);
    this.starved.clear();
    for (const [cell, value] of empty) this.values.write(cell, value);
    return empty.length > 0;
  }

  give(value: FlowSet, path = NO_EFFECT): PathResults {
    return [{ value, path }];
  }

  resultsOf(given: PathResults | FlowSet): PathResults {
    return "tokens" in given ? this.give(given) : given;
  }

  emit(key: string, data: EffectData, value = this.values.unit): PathResults {
    return this.give(value, this.effects.of(key, data));
  }

  /** Goes on from each result that is not thrown. */
  after(results: PathResults, next: (value: FlowSet) => PathResults | FlowSet): PathResults {
    const [first] = results;
    if (first?.path === NO_EFFECT && results.length === 1 && !first.isThrown) return this.resultsOf(next(first.value));
    const all: PathResult[] = [];
    for (const result of results) {
      const following = result.isThrown ? undefined : next(result.value);
      if (!following) all.push(result);
      else if ("tokens" in following) all.push({ value: following, path: result.path });
      else for (const one of following) all.push({ ...one, path: result.path.followedBy(one.path) });
    }
    return results.length > 1 ? this.joined(all) : all;
  }

  joined(results: PathResults): PathResults {
    return joinPaths(
      results,
      ({ value, isThrown }) => (isThrown ? "thrown" : decisiveKey(value)),
      (a, b) => ({ value: this.values.union(a.value, b.value), path: a.path.joinedWith(b.path), isThrown: a.isThrown }),
    );
  }

  /** All of them as one, whose value is that of the paths that return. */
  collapsed(results: PathResults): PathResult {
    const returning = results.filter(({ isThrown }) => !isThrown);
    const [first = NO_EFFECT, ...others] = results.map(({ path }) => path);
    const path = others.reduce((all: EffectPath, one) => all.joinedWith(one), first);
    return { value: this.values.join(returning.map(({ value }) => value)), path };
  }

  /** The same for code that may run any number of times. */
  repeated(results: PathResults): PathResult {
    return this.collapsed([...results, { value: NOTHING, path: NO_EFFECT }]);
  }
}

const decisiveKeys = new WeakMap<FlowSet, string>();

/** What keeps two paths apart that have just computed this value: a truth value, or a behavior. */
export function decisiveKey(value: FlowSet): string {
  return remember(decisiveKeys, value, () =>
    value.tokens
      .filter(({ form }) =>
        form.kind === "model"
          ? form.model.traits.isDecisive
          : form.kind === "constant" && typeof form.value === "boolean",
      )
      .map(({ form }) => form.id)
      .join(),
  );
}
