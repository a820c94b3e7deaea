/** Classic state machines. Each name of a state is a state of the protocol, with the data that it is entered with. */
import { Mark, marked, NO_EFFECT } from "../../../flow/effect-paths.js";
import { attempt, callFunction, NO_CASE, otherwise } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { FlowCall, MethodModels, PathResults } from "../../../flow/interpreter/library.js";
import { isSingleton, libraryClass } from "../../../flow/interpreter/tests.js";
import { type FlowSet, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { remember } from "../../../support/collections.js";
import type { Location } from "../../../support/location.js";
import { applyPartial, orElse } from "../../jvm/flow/functions.js";
import { type FlowActor, FlowState } from "./actors.js";
import type { Application } from "./application.js";
import { applicationOf, currentSender, functionIn, ownerOf, refTo } from "./calls.js";
import { kindOf } from "./messages.js";
import { send, told } from "./sends.js";
import { entering } from "./states.js";

/** The handler of the state that has this name. */
const MACHINE = new Model<Token>("Machine", { isFunction: true });
/** What a handler gives. The parts are the data, and anything if it sets a timeout. */
const NEXT = new Model<Token | "stay" | "stop">("NextState", { className: "akka.actor.FSM$State", isDecisive: true });
/** The parts are a handler, and what is applied to its results. */
const TRANSFORM = new Model<Location>("Transform", { isFunction: true });

const PLACE = new Model<Location>("Place");

function nested({ project }: FlowInterpreter, name: string): JvmClass {
  return libraryClass(project, `akka.actor.FSM$${name}`);
}

const cellKey = (part: string, name: Token): string => `${part} ${name.form.id}`;

function stateNamed(flow: FlowInterpreter, actor: FlowActor, name: Token, site: Location): FlowState {
  const describe = (): { name: string; location: Location } => {
    return {
      name: kindOf(flow, name).tag,
      location: PLACE.subjectsIn(actor.cell(cellKey("place", name)).value)[0] ?? site,
    };
  };
  return applicationOf(flow).stateOf(actor, cellKey("state", name), describe, flow.values.model(MACHINE, name));
}

/** A name that is not known may be that of any state. */
function namesIn({ values }: FlowInterpreter, actor: FlowActor, given: FlowSet): readonly Token[] {
  return given.tokens.every(isSingleton) ? given.tokens : values.read(actor.cell("names")).tokens;
}

/** What the handlers of transitions see as their state. */
class Change {
  constructor(
    readonly id: number,
    readonly from: Token | undefined,
    readonly to: Token,
  ) {}
}

function currentName(flow: FlowInterpreter, isNext = false): Token | undefined {
  const state = flow.turnPart("state");
  if (state instanceof Change) return isNext ? state.to : state.from;
  const behavior = state instanceof FlowState ? state.behavior.value.only : undefined;
  return behavior && MACHINE.subjectOf(behavior);
}

function currentData(flow: FlowInterpreter, isNext = false): FlowSet {
  const actor = applicationOf(flow).running;
  if (actor && isLarge(flow, actor)) return anyOf(flow, actor, "D");
  const name = currentName(flow, isNext);
  return name && actor ? flow.values.read(actor.cell(cellKey("data", name))) : flow.values.any;
}

const readers = new WeakMap<FlowInterpreter, () => FlowSet>();

/** The data of a machine with more states is any value of its type, so that what they share is summarized once. */
const MANY_STATES = 12;

function isLarge({ values }: FlowInterpreter, actor: FlowActor): boolean {
  return values.read(actor.cell("names")).tokens.length > MANY_STATES;
}

/** Any value of a type parameter of `FSM`. */
function anyOf({ values }: FlowInterpreter, actor: FlowActor, parameter: "S" | "D"): FlowSet {
  const form = values.read(actor.instance).tokens[0]?.form;
  const type = form?.kind === "instance" ? form.type : undefined;
  const machine = type?.lineage.find(({ isLibrary, name }) => isLibrary && name === "FSM");
  return values.typed(machine && type?.type.bindings(machine).get(parameter));
}

function enter(
  flow: FlowInterpreter,
  actor: FlowActor,
  name: Token,
  data: FlowSet,
  hasTimeout: boolean,
  site: Location,
): PathResults {
  const { values } = flow;
  const isWidened = isLarge(flow, actor);
  if (!isWidened) values.write(actor.cell(cellKey("data", name)), data === NOTHING ? values.any : data);
  const state = stateNamed(flow, actor, name, site);
  const isTimed = hasTimeout || values.read(actor.cell(cellKey("timeout", name))) !== NOTHING;
  const [message, targets] = [values.object(nested(flow, "StateTimeout")).alone, refTo(flow, actor)];
  const timer = { key: "StateTimeout", repeats: true };
  const timeout = isTimed
    ? send(flow, { targets, message, sender: targets, site: state.location, origin: "timer", timer, state })
    : NO_EFFECT;
  return flow.after(
    flow.give(
      NOTHING,
      (isWidened ? flow.library.escape(data, site) : flow.library.keep(data, site)).followedBy(timeout),
    ),
    () => entering(flow, [state]),
  );
}

/** A plain function takes the two names, and cases take the pair. */
function notify(flow: FlowInterpreter, handler: FlowSet, change: FlowSet, site: Location): PathResults {
  const form = handler.only?.form;
  const isPlain = form?.kind === "closure" && form.code.info.kind !== "cases";
  return isPlain ? callFunction(flow, handler, change.only?.parts ?? [], site) : attempt(flow, handler, change, site);
}

function move(flow: FlowInterpreter, actor: FlowActor, from: Token, next: Token, site: Location): PathResults {
  const { values } = flow;
  const target = NEXT.subjectOf(next);
  if (target === "stop") return entering(flow, []);
  if (!target)
    return flow.after(flow.emit("", { kind: "open" }), () => entering(flow, [...actor.knownStates.values()]));
  const given = values.part(next, 0);
  if (target === "stay" && given === NOTHING && values.part(next, 1) === NOTHING) return flow.give(values.unit);
  const name = target === "stay" ? from : target;
  const data = given === NOTHING ? values.read(actor.cell(cellKey("data", from))) : given;
  const change = values.known("scala.Tuple2", isLarge(flow, actor) ? anyOf(flow, actor, "S") : from.alone, name.alone);
  const handlers = target === "stay" ? [] : values.read(actor.cell("onTransition")).tokens;
  const announce = (): PathResults =>
    handlers.reduce(
      (results, { alone }) =>
        flow.after(results, () => flow.give(values.unit, flow.collapsed(notify(flow, alone, change, site)).path)),
      flow.give(values.unit),
    );
  const entered = enter(flow, actor, name, data, values.part(next, 1) !== NOTHING, site);
  const context = {
    agent: actor,
    turn: { state: new Change(change.id, isLarge(flow, actor) ? undefined : from, name) },
  };
  const announced = (): PathResults => flow.summaries.memoized(NEXT, [change, values.setOf(handlers)], announce);
  return flow.after(entered, () => flow.summaries.detached(() => flow.within(context, announced)));
}

export function applyMachine(
  { flow, running: actor }: Application,
  token: Token,
  args: readonly FlowSet[],
  site: Location,
): PathResults | undefined {
  const { values } = flow;
  if (TRANSFORM.has(token))
    return applyPartial(flow, args, 1, (_, event, isTest) => {
      const noCase = (): FlowSet => values.model(NO_CASE, undefined);
      const rewrite = (next: FlowSet): PathResults =>
        flow.give(next, flow.repeated(attempt(flow, values.part(token, 1), values.any, site)).path);
      return isTest
        ? flow.give(values.boolean)
        : otherwise(flow, attempt(flow, values.part(token, 0), event, site), noCase, rewrite);
    });
  const name = MACHINE.subjectOf(token);
  if (!name || !actor) return undefined;
  const data = values.deferred(remember(readers, flow, () => () => currentData(flow)));
  const event = values.record(nested(flow, "Event"), [args[0] ?? values.any, data]);
  const handler = orElse(
    flow,
    ...[cellKey("when", name), "whenUnhandled"].flatMap((key) =>
      values.read(actor.cell(key)).tokens.map(({ alone }) => alone),
    ),
  );
  const missed = (): PathResults => flow.emit("", { kind: "miss", isFatal: false });
  return otherwise(flow, attempt(flow, handler, event, site), missed, (next) =>
    flow.joined(
      next.tokens.flatMap((one) =>
        flow.summaries.memoized(name, [one.alone], () => move(flow, actor, name, one, site)),
      ),
    ),
  );
}

function withActor(model: (call: FlowCall, actor: FlowActor) => PathResults | FlowSet): MethodModels[string] {
  return (call) => {
    const actor = ownerOf(call);
    return actor && model(call, actor);
  };
}

function registering(key: string): MethodModels[string] {
  return withActor((call, actor) => {
    call.flow.values.write(actor.cell(key), functionIn(call));
    return call.flow.values.unit;
  });
}

function changed(index: number): (call: FlowCall) => FlowSet {
  return ({ flow: { values }, receiver, args: [given = NOTHING] }) =>
    values.map(
      receiver,
      (token) =>
        values.token(
          token.form,
          [0, 1].map((at) => (at === index ? given : values.part(token, at))),
        ).alone,
    );
}

export const FSM: MethodModels = {
  "FSM.when": withActor((call, actor) => {
    const { flow, args } = call;
    const { values } = flow;
    for (const name of args[0]?.tokens ?? []) {
      values.write(actor.cell("names"), name.alone);
      values.write(actor.cell(cellKey("place", name)), values.model(PLACE, call.site));
      values.write(actor.cell(cellKey("when", name)), args.at(-1) ?? NOTHING);
      if (args.length > 2) values.write(actor.cell(cellKey("timeout", name)), values.any);
    }
    return values.unit;
  }),
  "FSM.whenUnhandled": registering("whenUnhandled"),
  "FSM.onTransition": registering("onTransition"),
  "FSM.onTermination": registering("hooks"),
  "FSM.startWith": withActor(({ flow, args: [names = NOTHING, data = NOTHING, timeout], site }, actor) =>
    namesIn(flow, actor, names).flatMap((name) => enter(flow, actor, name, data, timeout !== undefined, site)),
  ),
  "FSM.initialize": ({ flow }) => flow.values.unit,
  "FSM.goto|goTo": withActor(({ flow, args: [names = NOTHING] }, actor) =>
    flow.values.join(
      namesIn(flow, actor, flow.values.withoutMessage(names)).map((name) =>
        flow.values.model(NEXT, name, NOTHING, NOTHING),
      ),
    ),
  ),
  "FSM.stay|stop": ({ flow, name }) => flow.values.model(NEXT, name as "stay" | "stop", NOTHING, NOTHING),
  "FSM.stateName": withActor(({ flow }, actor) => currentName(flow)?.alone ?? flow.values.read(actor.cell("names"))),
  "FSM.stateData|nextStateData": ({ flow, name }) => currentData(flow, name === "nextStateData"),
  "FSM.StateTimeout": ({ flow }) => flow.values.object(nested(flow, "StateTimeout")).alone,
  "FSM.transform": (call) => call.flow.values.model(TRANSFORM, call.site, functionIn(call), NOTHING),
  "FSM$.NullFunction": ({ flow }) => orElse(flow),
  "FSM.matchStop": (call) =>
    call.flow.give(
      orElse(call.flow),
      call.flow.repeated(callFunction(call.flow, functionIn(call, -1), [], call.site)).path,
    ),
  "Transform.using": changed(1),
  "NextState.using": (call) => call.flow.give(changed(0)(call), marked(Mark.acts | Mark.writes)),
  "NextState.forMax": changed(1),
  "NextState.replying": (call) =>
    call.flow.after(
      told(call, currentSender(call.flow), call.args[0] ?? NOTHING, refTo(call.flow, applicationOf(call.flow).running)),
      () => call.receiver,
    ),
  "NextState.stateData": ({ flow, receiver }) =>
    flow.values.map(receiver, (token) =>
      flow.values.part(token, 0) === NOTHING ? flow.values.any : flow.values.part(token, 0),
    ),
};
