/** What the library has an actor do: start, take a message, and run its hooks. */
import { force } from "../../../flow/interpreter/arguments.js";
import { callMethod, enter, plainCall } from "../../../flow/interpreter/calls.js";
import { attempt, callFunction } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import type { PathResult, PathResults } from "../../../flow/interpreter/library.js";
import { construct } from "../../../flow/interpreter/objects.js";
import { type FlowSet, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Feature, Method } from "../../../ir/jvm/members.js";
import { present } from "../../../support/errors.js";
import type { FlowActor, FlowState } from "./actors.js";
import type { Application } from "./application.js";
import { aroundReceive, DISPATCH } from "./classic.js";
import { argumentsOf, PROPS } from "./spawns.js";
import { become } from "./states.js";
import { receiveTyped, settle } from "./typed.js";

/** What gives the behavior of an actor that no code of the run creates. */
export const FACTORY = new Model<Feature>("Factory");

const HOOKS = ["postStop", "preRestart", "postRestart", "supervisorStrategy"];

export function overrides(type: JvmClass, name: string): Method | undefined {
  const [first] = type.features(name);
  return first instanceof Method && !first.owner?.isLibrary && !first.isAbstract ? first : undefined;
}

export function startActor({ flow }: Application, actor: FlowActor): void {
  const recipe = flow.values.read(actor.recipe);
  const started = flow.joined(
    recipe.tokens.flatMap((token) => {
      if (PROPS.has(token)) return startClassic(flow, actor, token);
      const factory = FACTORY.subjectOf(token);
      const made = factory ? callFactory(flow, factory) : flow.give(token.alone);
      return flow.after(made, (behavior) => settle(flow, actor, behavior, actor.location));
    }),
  );
  actor.started = started.some(({ isThrown }) => !isThrown)
    ? started
    : become(flow, actor, flow.values.any, actor.location);
}

export function anyArguments({ values }: FlowInterpreter, feature: Feature): FlowSet[] {
  return feature instanceof Method ? feature.parameterTypes.map((type) => values.typed(type)) : [];
}

function callFactory(flow: FlowInterpreter, factory: Feature): PathResults {
  const owner = present(factory.owner);
  if (factory.name === CONSTRUCTOR) return instantiate(flow, owner, undefined);
  return enter(flow, factory, flow.values.object(owner).alone, anyArguments(flow, factory));
}

/** An instance with the given arguments, or with any if they fit no constructor. */
export function instantiate(flow: FlowInterpreter, type: JvmClass, given: readonly FlowSet[] | undefined): PathResults {
  const constructors = type.methods.get(CONSTRUCTOR) ?? [];
  const fits = given && constructors.some(({ parameters }) => parameters.length === given.length);
  const chosen = type.isJava
    ? constructors.toSorted((a, b) => b.parameters.length - a.parameters.length)[0]
    : constructors[0];
  const args = fits ? given : (chosen?.parameterTypes ?? []).map((one) => flow.values.typed(one));
  return construct(plainCall(flow, NOTHING, "new", args, type.syntax.nameSpan), { type: type.type, captures: [] }, []);
}

function startClassic(flow: FlowInterpreter, actor: FlowActor, props: Token): PathResults {
  const { values } = flow;
  const site = actor.location;
  const make = ({ form, alone }: Token): PathResults => {
    if (form.kind === "class") return instantiate(flow, form.type, actor.creation && argumentsOf(flow, props));
    const made =
      form.kind === "closure" && form.code.info.kind === "thunk"
        ? force(flow, alone)
        : callFunction(flow, alone, [], site);
    return flow.after(made, (value) => (value.only?.form.kind === "class" ? make(value.only) : value));
  };
  return values
    .part(props, 0)
    .tokens.flatMap(make)
    .flatMap((made): PathResults => {
      if (made.isThrown) return [];
      const instance = values.filter(made.value, ({ form }) => form.kind === "instance");
      const type = instance.tokens[0]?.form.kind === "instance" ? instance.tokens[0].form.type : undefined;
      if (!type) return become(flow, actor, values.any, site);
      values.write(actor.instance, instance);
      const call = (name: string): PathResults => callMethod(plainCall(flow, instance, name, [], site));
      // What the constructor has become stands instead of `receive`.
      const first = type.isKind("FSM")
        ? flow.give(NOTHING)
        : flow.after(call("receive"), (handler) => become(flow, actor, handler, site));
      const constructed = flow.after(first, () => [made]);
      const started = overrides(type, "preStart") ? flow.after(constructed, () => call("preStart")) : constructed;
      const recover = ["receiveRecover", "createReceiveRecover"].find((name) =>
        type.features(name).some((one) => one.owner?.isLibrary === false),
      );
      return recover
        ? flow.after(
            flow.after(started, () => call(recover)),
            (handler) => recovering(flow, actor, handler),
          )
        : started;
    });
}

function recovering(flow: FlowInterpreter, { location }: FlowActor, handler: FlowSet): PathResults {
  const replayed = flow.repeated(attempt(flow, handler, flow.values.any, location));
  return flow.after([replayed], () =>
    attempt(flow, handler, flow.values.known("akka.persistence.RecoveryCompleted"), location),
  );
}

export function takeTurn({ flow }: Application, state: FlowState, message: FlowSet, sender: FlowSet): PathResults {
  const { values } = flow;
  const { actor, location } = state;
  const marked = values.asMessage(message);
  const take = (): PathResults => {
    const behavior = values.read(state.behavior);
    if (actor.isTyped) return receiveTyped(flow, state, behavior, marked);
    const instance = values.read(actor.instance);
    if (instance === NOTHING) return flow.emit("", { kind: "open" });
    const call = plainCall(flow, instance, "aroundReceive", [behavior, marked], location);
    return isIntercepted(flow, actor, instance, marked) ? callMethod(call) : aroundReceive(call);
  };
  return flow.within({ agent: actor, turn: { sender, state } }, () => flow.summaries.memoized(state, [marked], take));
}

/** Most of what overrides `aroundReceive` only times or logs a turn. That is found out once for all states. */
function isIntercepted(flow: FlowInterpreter, actor: FlowActor, instance: FlowSet, message: FlowSet): boolean {
  const { values } = flow;
  if (!instance.tokens.some(({ form }) => form.kind === "instance" && overrides(form.type, "aroundReceive")))
    return false;
  const answer = actor.cell(message);
  const passesOn = ({ path }: PathResult): boolean =>
    path.certain.some(({ data }) => data.kind === "dispatch") &&
    path.all.every(({ data }) => /^(case|tried|dispatch)$/.test(data.kind));
  const find = (): void => {
    const call = plainCall(
      flow,
      instance,
      "aroundReceive",
      [values.model(DISPATCH, undefined), message],
      actor.location,
    );
    const results = flow.within({ agent: actor, turn: {} }, () => callMethod(call));
    values.write(answer, values.constant(results.length === 0 || !results.every(passesOn)));
  };
  if (answer.value === NOTHING) flow.summaries.detached(() => flow.fixpoint.start(find));
  return values.read(answer) !== values.false;
}

export function runHooks({ flow }: Application, actor: FlowActor): void {
  const { values } = flow;
  const instance = values.read(actor.instance);
  const registered = callFunction(flow, values.read(actor.cell("hooks")), [], actor.location);
  const own = instance.tokens.flatMap(({ form, alone }) =>
    HOOKS.flatMap((name) => {
      const method = form.kind === "instance" ? overrides(form.type, name) : undefined;
      const args = method?.parameterTypes.map((type) => values.typed(type)) ?? [];
      return method ? callMethod(plainCall(flow, alone, name, args, actor.location)) : [];
    }),
  );
  actor.hooked = [...registered, ...own];
}
