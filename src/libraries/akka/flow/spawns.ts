/** `Props`, and the creation of actors. */
import { NO_EFFECT } from "../../../flow/effect-paths.js";
import { force, forcing, isThunk } from "../../../flow/interpreter/arguments.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import { type FlowCall, lazily, type MethodModels, type PathResults } from "../../../flow/interpreter/library.js";
import { classOf, GIVEN_TEXT, textOf } from "../../../flow/interpreter/tests.js";
import { isActorByHandler, isActorClass } from "../../../flow/jvm/actor-code.js";
import { type FlowSet, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import { Method } from "../../../ir/jvm/members.js";
import { findNode, pathOf, unwind } from "../../../ir/jvm/walk.js";
import type { ChildName } from "../../../model/protocols.js";
import { spanKey } from "../../../support/location.js";
import { CONTEXT, type Definition, OUTSIDER, REF } from "./actors.js";
import { applicationOf, inTurn, refTo } from "./calls.js";
import { closureIn, identityOf, isBehavior } from "./states.js";

/** The subject is the class with the number of the arguments that are its parts, or else the one part makes the actor. */
export const PROPS = new Model<string>("Props", { className: "akka.actor.Props" });
/** What unknown code has made of `Props` or a behavior: a router, a supervisor with a backoff, a shard region. */
const WRAPPED = new Model<undefined>("Wrapped");

export function propsOf({ values }: FlowInterpreter, maker: FlowSet, args: readonly FlowSet[] = []): FlowSet {
  return values.map(maker, (token) => values.model(PROPS, `${token.form.id} ${args.length}`, token.alone, ...args));
}

export function argumentsOf({ values }: FlowInterpreter, props: Token): FlowSet[] {
  return Array.from({ length: Number(PROPS.subjectOf(props)?.split(" ")[1]) }, (_, index) =>
    values.part(props, index + 1),
  );
}

export function wrapRecipes({ flow, args }: FlowCall): FlowSet | undefined {
  const { values } = flow;
  const recipes = values.map(values.join(args), (token) =>
    WRAPPED.has(token) ? values.part(token, 0) : PROPS.has(token) || isBehavior(token) ? token.alone : NOTHING,
  );
  return recipes === NOTHING ? undefined : values.model(WRAPPED, undefined, recipes);
}

function ofClass(type: JvmClass, key: string): Definition {
  return { name: type.name, location: type.syntax.nameSpan, owner: type, isTyped: false, key };
}

export function definitionOf(flow: FlowInterpreter, recipe: Token): Definition | undefined {
  const maker = PROPS.has(recipe) ? flow.values.part(recipe, 0).tokens[0]?.form : undefined;
  if (maker?.kind === "class") return maker.type.isExternal ? undefined : ofClass(maker.type, `${maker.type.uid}`);
  if (maker?.kind === "closure") {
    const { node, scope } = maker.code.info;
    let made: JvmClass | undefined;
    findNode(node, (part) => {
      const path =
        part.kind === "new"
          ? part.parent.type.path
          : part.kind === "reference" && part.target
            ? pathOf(part.target)
            : part.kind === "apply"
              ? pathOf(unwind(part).callee)
              : undefined;
      const type = path && scope.type({ path, args: [] }).of;
      made =
        type && !type.isLibrary && !type.isExternal && (isActorClass(type) || isActorByHandler(type))
          ? type
          : undefined;
      return made !== undefined;
    });
    const anonymous = {
      name: `an actor of ${scope.owner?.name}`,
      location: node.span,
      owner: scope.owner,
      isTyped: false,
    };
    return made ? ofClass(made, `${made.uid}`) : { ...anonymous, key: spanKey(node.span) };
  }
  if (!isBehavior(recipe)) return undefined;
  const key = identityOf(flow, recipe);
  if (recipe.form.kind === "instance") return { ...ofClass(recipe.form.type, key), isTyped: true };
  const feature = closureIn(flow, recipe)?.member.feature;
  if (!feature?.owner) return undefined;
  const location = feature instanceof Method ? feature.syntax.nameSpan : feature.syntax.span;
  return {
    name: feature.owner.name === "package" ? feature.name : feature.owner.name,
    location,
    owner: feature.owner,
    isTyped: true,
    key: spanKey(location),
  };
}

/** The definitions whose `Props` an actor is given. A supervisor is another actor for each that it stands for. */
function wrappedBy(flow: FlowInterpreter, { parts }: Token, depth = 0): string[] {
  return parts.flatMap(({ tokens }) =>
    tokens.flatMap((token) => {
      if (PROPS.has(token)) return definitionOf(flow, token)?.key ?? [];
      return depth === 0 && token.form.kind === "closure" ? wrappedBy(flow, token, 1) : [];
    }),
  );
}

function nameOf(given: FlowSet | undefined): ChildName {
  const text = given && textOf(given);
  return text !== undefined ? { text } : given?.only && GIVEN_TEXT.has(given.only) ? "given" : "unknown";
}

function spawn(call: FlowCall): PathResults | undefined {
  const { flow, receiver, args, site, name } = call;
  const { values } = flow;
  const application = applicationOf(flow);
  const [given = NOTHING] = args;
  const isChild = receiver.tokens.some((token) => CONTEXT.has(token) || classOf(flow, token)?.name === "ActorContext");
  const parent = isChild ? inTurn(call) : undefined;
  let [refs, path] = [NOTHING, NO_EFFECT];
  for (const token of given.tokens) {
    for (const recipe of WRAPPED.has(token) ? values.part(token, 0).tokens : [token]) {
      const definition = definitionOf(flow, recipe);
      const child = definition && application.actorOf(definition, site, recipe.alone, wrappedBy(flow, recipe).join());
      refs = values.union(refs, child ? refTo(flow, child) : values.ofClass("akka.actor.ActorRef"));
      if (!child) continue;
      values.write(child.parents, parent ? refTo(flow, parent) : values.model(OUTSIDER, undefined));
      if (parent) values.write(parent.children, values.model(REF, child));
      const childName = nameOf(name === "spawnAnonymous" ? undefined : args[1]);
      const own = flow.effects.of(`${child.id} ${JSON.stringify(childName)}`, {
        kind: "spawn",
        site,
        child,
        name: childName,
      });
      path = path === NO_EFFECT ? own : path.joinedWith(own);
    }
  }
  return flow.give(refs, path.followedBy(application.keep(given, site)));
}

function props(call: FlowCall): PathResults | FlowSet {
  const { flow, args, signature } = call;
  const { values } = flow;
  const [first] = args;
  const [type] = signature.types ?? [];
  if (!first) return type ? propsOf(flow, values.classToken(type.of)) : values.ofClass("akka.actor.Props");
  const withClass = ([maker = NOTHING, ...rest]: readonly FlowSet[]): FlowSet => {
    const [creator] = rest;
    const takesNothing = creator?.only?.form.kind === "closure" && creator.only.form.code.info.types.length === 0;
    return rest.length === 1 && takesNothing && signature.isJava ? propsOf(flow, creator) : propsOf(flow, maker, rest);
  };
  if (args.length > 1 || !isThunk(first)) return forcing(flow, args, withClass);
  const node = first.only?.form.kind === "closure" ? first.only.form.code.info.node : undefined;
  return node?.kind === "class-of"
    ? flow.after(force(flow, first), (maker) => propsOf(flow, maker))
    : propsOf(flow, first);
}

export const SPAWNS: MethodModels = {
  "Props$.apply|create": lazily(props),
  "Props|Wrapped.*": ({ receiver }) => receiver,
  "Context|ActorContext|ActorRefFactory|ActorSystem|*.actorOf|spawn|spawnAnonymous|systemActorOf": spawn,
  "ActorSystem$.apply|create": (call) => {
    const { flow, args } = call;
    const system = flow.values.ofClass("akka.actor.ActorSystem");
    return args[0]?.tokens.some(isBehavior) ? spawn({ ...call, args: args.slice(0, 1) }) : system;
  },
};
