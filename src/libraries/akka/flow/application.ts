/** Akka and Pekko for the flow analysis: the actors of a whole program, and the tasks that take their turns. */
import { type EffectPath, NO_EFFECT } from "../../../flow/effect-paths.js";
import { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type {
  FlowCall,
  FlowLibrary,
  MethodModels,
  PathResults,
  StateVariable,
} from "../../../flow/interpreter/library.js";
import { classOf, PROBE } from "../../../flow/interpreter/tests.js";
import { isActorByHandler, isActorClass, isOfActorLibrary } from "../../../flow/jvm/actor-code.js";
import { FlowCell, type FlowSet, NOTHING, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { JvmProject } from "../../../ir/jvm/project.js";
import { remember } from "../../../support/collections.js";
import { type Location, spanKey } from "../../../support/location.js";
import { elementsOf, grows, sequenceOf } from "../../jvm/flow/collections.js";
import { applyComposed } from "../../jvm/flow/functions.js";
import { standardMethods } from "../../jvm/flow/index.js";
import {
  ADAPTER,
  type ArrivalParts,
  asksIn,
  CONTEXT,
  type Definition,
  FlowActor,
  FlowArrival,
  FlowState,
  OUTSIDER,
  REF,
} from "./actors.js";
import { ASKS } from "./asks.js";
import { applyBuilder, BUILDERS, opened } from "./builders.js";
import { CLASSIC } from "./classic.js";
import { EVENTS } from "./events.js";
import { applyMachine, FSM } from "./fsm.js";
import { PERSISTENCE } from "./persistence.js";
import { RaceLog } from "./races.js";
import { SENDS } from "./sends.js";
import { SPAWNS, wrapRecipes } from "./spawns.js";
import { STREAMS } from "./streams.js";
import { TIMERS } from "./timers.js";
import { runHooks, startActor, takeTurn } from "./turns.js";
import { TYPED } from "./typed.js";

export class Application implements FlowLibrary {
  readonly methods: readonly MethodModels[] = [
    ...standardMethods(),
    ...[SENDS, ASKS, SPAWNS, CLASSIC, TYPED, BUILDERS, FSM, PERSISTENCE, TIMERS, EVENTS, STREAMS],
  ];
  readonly flow: FlowInterpreter;
  readonly actors = new Map<string, FlowActor>();
  readonly races = new RaceLog(this);
  /** The classes of the messages that the program sends. */
  readonly sent = new Set<JvmClass>();
  /** By class, the actors that have a case for it. */
  private readonly takers = new Map<JvmClass, FlowCell>();
  private readonly subscriptions = new Map<JvmClass | undefined, FlowCell>();
  private readonly exposed = new Set<FlowSet>();
  private ids = 0;

  constructor(project: JvmProject, budget: number) {
    this.flow = new FlowInterpreter(project, this, budget);
  }

  /** The actor whose code is running. */
  get running(): FlowActor | undefined {
    const { agent } = this.flow.context;
    return agent instanceof FlowActor ? agent : undefined;
  }

  actorOf(definition: Definition, creation: Location | undefined, recipe: FlowSet, variant = ""): FlowActor {
    const { flow } = this;
    const actor = remember(this.actors, `${creation && spanKey(creation)} ${definition.key} ${variant}`, () => {
      const made = new FlowActor(++this.ids, definition, creation);
      flow.fixpoint.schedule(() => flow.within({ agent: made }, () => startActor(this, made)));
      flow.fixpoint.schedule(() => flow.within({ agent: made, turn: {} }, () => runHooks(this, made)));
      return made;
    });
    flow.values.write(actor.recipe, recipe);
    return actor;
  }

  stateOf(
    actor: FlowActor,
    key: string,
    describe: () => { name: string; location: Location },
    behavior: FlowSet,
  ): FlowState {
    const { values, fixpoint } = this.flow;
    const state = remember(actor.knownStates, key, () => {
      const { name, location } = describe();
      const made = new FlowState(++this.ids, actor, name, location);
      const [probe, sender] = [values.model(PROBE, undefined), values.model(OUTSIDER, undefined)];
      fixpoint.schedule(() => {
        made.isOpen = takeTurn(this, made, probe, sender).some(({ path }) =>
          path.all.some(({ data }) => data.kind === "open"),
        );
      });
      for (const arrival of actor.arrivals.values()) this.scheduleTurn(made, arrival);
      return made;
    });
    values.write(state.behavior, behavior);
    return state;
  }

  arrivalOf(actor: FlowActor, parts: ArrivalParts, message: FlowSet): FlowArrival {
    const { tag, messageClass, site, origin, sender, state, isExact } = parts;
    const key = `${spanKey(site)} ${messageClass} ${tag} ${origin} ${sender.id} ${state?.id} ${isExact}`;
    const arrival = remember(actor.arrivals, key, () => {
      const made = new FlowArrival(++this.ids, actor, parts);
      for (const one of state ? [state] : actor.knownStates.values()) this.scheduleTurn(one, made);
      return made;
    });
    this.flow.values.write(arrival.message, message);
    return arrival;
  }

  private scheduleTurn(state: FlowState, arrival: FlowArrival): void {
    const { fixpoint, values } = this.flow;
    if ((arrival.parts.state ?? state) !== state) return;
    fixpoint.schedule(
      () => void state.results.set(arrival, takeTurn(this, state, values.read(arrival.message), arrival.parts.sender)),
    );
  }

  /** Without a class, those to any. */
  subscriptionsTo(channel: JvmClass | undefined): FlowCell {
    return remember(this.subscriptions, channel, () => new FlowCell());
  }

  takersOf(type: JvmClass): FlowActor[] {
    return REF.subjectsIn(this.flow.values.read(remember(this.takers, type, () => new FlowCell())));
  }

  noteCase(wanted: FlowSet, site: Location): void {
    const { flow, running: actor } = this;
    for (const token of actor ? wanted.tokens : []) {
      if (!actor || !flow.context.turn?.state || actor.cases.has(token)) continue;
      actor.cases.set(token, site);
      const type = classOf(flow, token);
      if (type && !type.isLibrary && !type.isExternal)
        flow.values.write(
          remember(this.takers, type, () => new FlowCell()),
          flow.values.model(REF, actor),
        );
    }
  }

  isRelevant(type: JvmClass): boolean {
    if (type.isExternal) return /(Ref|ActorSelection)$/.test(type.name);
    return type.isLibrary && (type.name === "Function" || (isOfActorLibrary(type) && !/Logging/.test(type.name)));
  }

  rolesOf(type: JvmClass): readonly string[] {
    return (!type.isKind("Actor") && isActorClass(type) && type.hasExternalAncestor) || isActorByHandler(type)
      ? ["Actor", "Stash", "Timers"]
      : [];
  }

  apply(token: Token, args: readonly FlowSet[], site: Location): PathResults | undefined {
    const { flow } = this;
    if (token.form.kind !== "model" || !token.isFunction) return undefined;
    const apply = (): PathResults =>
      applyComposed(flow, token, args, site) ??
      applyBuilder(flow, token, args, site) ??
      applyMachine(this, token, args, site) ??
      [];
    // A function that has been stored may be a part of itself.
    return flow.summaries.memoized(token.form, [token.alone, ...args], apply);
  }

  itemsOf(collection: FlowSet): FlowSet {
    return elementsOf(this.flow, collection);
  }

  sequenceOf(items: readonly FlowSet[]): FlowSet {
    return sequenceOf(this.flow, items);
  }

  grows(token: Token): boolean {
    return grows(this.flow, token);
  }

  implicitOf(type: JvmClass): FlowSet | undefined {
    const { running, flow } = this;
    if (!running) return undefined;
    if (/^(ActorContext|ActorRefFactory)$/.test(type.name)) return flow.values.model(CONTEXT, running);
    return type.name === "ActorRef" && !running.isTyped ? flow.values.model(REF, running) : undefined;
  }

  resultOfUnknown(call: FlowCall): FlowSet | undefined {
    return wrapRecipes(call);
  }

  escape(values: FlowSet, site: Location): EffectPath {
    this.expose(values);
    return this.keep(values, site);
  }

  private expose(values: FlowSet): void {
    if (!values.isRelevant || this.exposed.has(values)) return;
    this.exposed.add(values);
    for (const token of values.tokens) {
      const actor = REF.subjectOf(token) ?? ADAPTER.subjectOf(token)?.actor;
      if (actor) actor.isExposed = true;
      else if (!token.isFunction) for (const part of token.parts) this.expose(part);
    }
  }

  keep(values: FlowSet, site: Location): EffectPath {
    if (values === NOTHING || !values.isRelevant) return NO_EFFECT;
    const path = opened(this.flow, values, site);
    if (values.addresses.length === 0) return path;
    const key = values.addresses.map(({ id }) => id).join();
    return path.followedBy(this.flow.effects.of(key, { kind: "keep", site, asks: asksIn([values]) }));
  }

  access(variable: StateVariable, value: FlowSet, isWrite: boolean, site: Location): void {
    this.races.access(variable, value, isWrite, site);
  }

  await(callbacks: readonly Location[]): void {
    for (const callback of callbacks) this.races.awaited.add(callback);
  }
}
