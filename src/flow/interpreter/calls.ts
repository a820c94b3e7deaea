/** Calls of methods: of the program, which are followed where they may matter; of the libraries; and of unknown code. */
import type { Binding } from "../../ir/jvm/bindings.js";
import type { JvmClass } from "../../ir/jvm/classes.js";
import { CONSTRUCTOR, type Feature, Field, type Method } from "../../ir/jvm/members.js";
import type { Scope } from "../../ir/jvm/scope.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { type EffectPath, Mark, marked } from "../effect-paths.js";
import { mayCommunicate } from "../jvm/actor-code.js";
import { type FlowSet, type Form, NOTHING, type Token } from "../tokens.js";
import { bind, forcing, select } from "./arguments.js";
import { callFunction, METHOD_VALUE } from "./functions.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { FlowCall, MethodModel, PathResult, PathResults } from "./library.js";
import { construct, declaredType, readField } from "./objects.js";
import { classOf, isInstance } from "./tests.js";

const LOGS = /^(trace|debug|info|warn|warning|error|print|println|log)\d?$/;
const COMPLAINT = /unknown|unexpected|unhandled|unsupported|unrecogni|invalid|not (handled|supported|understood)/i;

/** Where the search for a method starts, if not at the class of the receiver. */
export interface Lookup {
  readonly at?: JvmClass;
  readonly after?: JvmClass;
}

const SIGNATURES = Array.from({ length: 24 }, (_, count) => ({ lists: [count], isJava: true }));

/** A call that a library makes. */
export function plainCall(
  flow: FlowInterpreter,
  receiver: FlowSet,
  name: string,
  args: readonly FlowSet[],
  site: Location,
): FlowCall {
  const signature = SIGNATURES[args.length] ?? { lists: [args.length] };
  return { flow, receiver, name, args, implicits: [], signature, site, label: name, isUsed: true };
}

export function callMethod(call: FlowCall, lookup: Lookup = {}): PathResults {
  const { flow, receiver } = call;
  if (receiver === NOTHING) return flow.give(NOTHING);
  if (receiver.only) {
    const found = dispatch(call, receiver.only, lookup);
    return typeof found === "function" ? callModel(found, call) : found;
  }
  if (isMegamorphic(receiver)) return unread(call);
  const results: PathResult[] = [];
  const modelled = new Map<MethodModel, Token[]>();
  const tokens = receiver.tokens.filter(({ alone }) => alone !== flow.values.null);
  for (const token of tokens) {
    const found = dispatch(call, token, lookup);
    if (typeof found === "function") modelled.set(found, [...(modelled.get(found) ?? []), token]);
    else results.push(...found);
  }
  const isAlone = results.length === 0 && modelled.size === 1;
  for (const [model, group] of modelled)
    results.push(...callModel(model, { ...call, receiver: flow.values.setOf(group) }));
  return isAlone ? results : flow.joined(results);
}

/** A call that may go to more objects or functions than this is not followed, since nearly all are there only by a join. */
const MOST_CALLEES = 12;

export function isMegamorphic({ tokens }: FlowSet): boolean {
  const isCallee = ({ form, isFunction }: Token): boolean =>
    isFunction || (form.kind === "instance" && form.isRelevant);
  return tokens.length > MOST_CALLEES && tokens.filter(isCallee).length > MOST_CALLEES;
}

export function unread({ flow, args, site }: FlowCall): PathResults {
  const escaped = flow.give(flow.values.any, flow.library.escape(flow.values.join(args), site));
  return flow.after(flow.emit("", { kind: "open" }), () => escaped);
}

function dispatch(call: FlowCall, token: Token, { at, after }: Lookup): PathResults | MethodModel {
  const { flow, name } = call;
  const type = token.form.kind === "model" || token.form.kind === "closure" ? undefined : classOf(flow, token);
  const own = at ?? type;
  const all = own?.isLibrary === false && !own.isExternal ? featuresOf(own, name) : NO_FEATURES;
  const later = after && type ? type.lineage.slice(type.lineage.indexOf(after) + 1) : undefined;
  const features = later ? all.filter(({ owner }) => owner && later.includes(owner)) : all;
  const chosen = features.length > 0 ? select(call, features) : undefined;
  const member = chosen instanceof Field ? chosen : chosen?.method;
  // The companion of a case class is itself the function that makes one.
  if (member?.name === CONSTRUCTOR && call.signature.lists.length === 0) return flow.give(token.alone);
  if (member?.name === CONSTRUCTOR && member.owner)
    return construct(call, { type: member.owner.type, captures: [] }, []);
  if (chosen && member?.owner?.isLibrary === false)
    return callMember({ ...call, receiver: token.alone }, token, chosen);
  const owners = ownersOf(flow, token);
  const component = type?.isLibrary && type.isStructural ? type.fields.get(name) : undefined;
  if (component?.syntax.parameter) return callMember(call, token, component);
  const isUnknown = !type || type.isAny || type.isLibrary || type.hasExternalAncestor;
  return (
    flow.modelOf(owners, name) ??
    callExtension(call, token) ??
    (isUnknown ? flow.modelOf(UNKNOWN, name) : undefined) ??
    flow.modelOf(owners, "*") ??
    callUnknown
  );
}

const UNKNOWN = ["*"];
const NO_FEATURES: readonly Feature[] = [];
const appliers = new WeakMap<JvmClass, readonly Feature[]>();

function featuresOf(type: JvmClass, name: string): readonly Feature[] {
  const own = type.features(name);
  if (name === "apply" && type.companionOf?.has("case"))
    return remember(appliers, type, () => [...own, ...(type.companionOf?.methods.get(CONSTRUCTOR) ?? [])]);
  if (own.length > 0 || type.syntax.selfTypes.length === 0) return own;
  return type.visible.find((one) => one.features(name).length > 0)?.features(name) ?? own;
}

/** The names under which the models of its methods are listed. */
export function ownersOf(flow: FlowInterpreter, token: Token | undefined): readonly string[] {
  return token ? remember(owners, token.form, () => [...classNamesOf(flow, token), "Any"]) : [];
}

const owners = new WeakMap<Form, readonly string[]>();

function classNamesOf(flow: FlowInterpreter, token: Token): readonly string[] {
  const { form } = token;
  if (form.kind === "external") return [`${form.path.split(".").at(-1)}$`];
  const type = classOf(flow, token);
  const names = (type?.visible ?? []).flatMap(({ name, isLibrary, isExternal, isObject }) =>
    isLibrary || isExternal ? `${name.split(".").at(-1)}${isObject ? "$" : ""}` : [],
  );
  return form.kind === "model" ? [form.model.name, ...names] : [...names, ...(type ? flow.library.rolesOf(type) : [])];
}

export function callModel(model: MethodModel, call: FlowCall): PathResults {
  const run = (args: readonly FlowSet[]): PathResults | FlowSet => {
    const own = args === call.args ? call : { ...call, args };
    return model(own) ?? callUnknown(own);
  };
  return forcing(call.flow, call.args, run, () => model.isLazy === true);
}

function callMember(call: FlowCall, token: Token, chosen: Binding | Field): PathResults {
  const { flow, args, site, signature } = call;
  const { values } = flow;
  const applyRest = (results: PathResults, lists: number, taken: number): PathResults => {
    if (lists >= signature.lists.length || (signature.isJava && taken === args.length)) return results;
    const rest = { ...signature, lists: signature.lists.slice(lists), names: undefined, declared: undefined };
    return flow.after(results, (receiver) =>
      callMethod({ ...call, receiver, name: "apply", args: args.slice(taken), signature: rest }),
    );
  };
  if (chosen instanceof Field) return applyRest(readField(flow, token, chosen, site), 0, 0);
  const { method, lists, taken, isShort } = chosen;
  if (isShort) return flow.give(values.model(METHOD_VALUE, method, token.alone, ...args));
  if (method.isAbstract || !isWorthFollowing(call, token, method))
    return flow.after(
      callUnknown(call),
      () => flow.library.resultOfUnknown(call) ?? values.typed(declaredType(token, method.owner, method.inferredType)),
    );
  return applyRest(
    bind(call, chosen, (given) => enter(flow, method, token.alone, given)),
    lists,
    taken,
  );
}

/** Code that neither imports the actor library nor is given anything of it only computes. */
function isWorthFollowing({ flow, args }: FlowCall, { form }: Token, { owner, name }: Method): boolean {
  if (name === "unapply" || (form.kind === "instance" && form.isRelevant)) return true;
  return mayCommunicate(flow.project, owner?.around.file.path ?? "") || hasHandle(flow, args);
}

/** A reference, a context, a handler, or an object of actor code. A plain function is as well called by unknown code. */
export function hasHandle({ project }: FlowInterpreter, values: readonly FlowSet[]): boolean {
  const isHandle = ({ form }: Token): boolean => {
    if (form.kind === "closure") return form.code.info.kind === "thunk" || form.code.info.kind === "cases";
    if (form.kind === "instance") return form.isRelevant && mayCommunicate(project, form.type.around.file.path);
    return (
      form.isRelevant &&
      !(form.kind === "typed" && /^(Function|ActorSystem)$/.test(form.type.of.name)) &&
      !(form.kind === "model" && form.model.name === "Future")
    );
  };
  return values.some(({ isRelevant, tokens }) => isRelevant && tokens.some(isHandle));
}

export function enter(
  flow: FlowInterpreter,
  method: Feature,
  receiver: FlowSet,
  args: readonly FlowSet[],
): PathResults {
  flow.entered.set(method, (flow.entered.get(method) ?? new Set()).add(flow.context.agent));
  const results = flow.summaries.invoke(flow.codeOf(method), [receiver], args);
  // Where no case has matched, some value was more than the analysis took it for.
  if (results.length === 0) return flow.give(flow.values.typed(method.inferredType));
  const made = results[0]?.value.only;
  if (made?.isFunction && made.form.kind === "model" && !flow.makers.has(made.form.id))
    flow.makers.set(made.form.id, method);
  return results;
}

function callExtension(call: FlowCall, token: Token): PathResults | undefined {
  const { flow, name, signature, args, implicits } = call;
  if (signature.isJava || !token.isRelevant) return undefined;
  const { implicits: resolver } = flow.project;
  const method = [...conversionsAround(signature.scope, name), ...resolver.extensions(name)]
    .filter(({ parameterTypes: [type] }) => type && isInstance(flow, token, type.of))
    .find((one) => Number.isFinite(resolver.distance(one, signature.scope)));
  if (!method?.owner) return undefined;
  const holder = method.owner.isObject
    ? flow.values.object(method.owner).alone
    : flow.values.read(flow.instancesOf(method.owner));
  if (method.syntax.isExtension) {
    const own = { ...signature, lists: [1, ...signature.lists], names: undefined, declared: undefined };
    return callMethod({ ...call, receiver: holder, args: [token.alone, ...args], signature: own });
  }
  const conversion = { ...plainCall(flow, holder, method.name, [token.alone], call.site), implicits, signature: ONE };
  const allocation = { type: method.owner.type, captures: [] };
  const wrapped =
    method.name === CONSTRUCTOR ? construct(conversion, allocation, implicits.slice(-1)) : callMethod(conversion);
  return flow.after(wrapped, (receiver) =>
    receiver.tokens.every((one) => classOf(flow, one)?.features(name).length)
      ? callMethod({ ...call, receiver })
      : flow.values.any,
  );
}

const conversions = new WeakMap<JvmClass, readonly Method[]>();

/** The implicit methods of the class around a call that give a value with this member. */
function conversionsAround(scope: Scope | undefined, name: string): readonly Method[] {
  const owner = scope?.owner;
  if (!owner) return [];
  const all = (): Method[] =>
    owner.visible.flatMap(({ methods, isLibrary }) =>
      isLibrary ? [] : [...methods.values()].flat().filter((one) => one.has("implicit")),
    );
  return remember(conversions, owner, all).filter((one) => one.inferredType?.of.features(name).length);
}

const ONE = { lists: [1] };

/** It may keep what it is given, and call any function among that. */
export function callUnknown(call: FlowCall): PathResults {
  const { flow, args, site, receiver, name } = call;
  const { values, library } = flow;
  let path = marksOf(call);
  for (const arg of LOGS.test(name) ? [] : args) {
    if (!arg.isRelevant) continue;
    const functions = values.filter(arg, ({ isFunction }) => isFunction);
    if (functions !== NOTHING) {
      const { value, path: called } = flow.repeated(callFunction(flow, functions, [], site));
      path = path.followedBy(flow.effects.withoutMisses(called)).followedBy(library.escape(value, site));
    }
    path = path.followedBy(library.escape(arg, site));
  }
  return flow.give(library.resultOfUnknown(call) ?? values.map(receiver, (token) => resultOf(call, token)), path);
}

function resultOf({ flow, name, args }: FlowCall, token: Token): FlowSet {
  const { values, project } = flow;
  const { form } = token;
  if (form.kind === "external") {
    if (name === "apply" && /\.\p{Lu}[^.]*$|^\p{Lu}[^.]*$/u.test(form.path))
      return values.record(project.external(form.path));
    return args.length === 0 && /^\p{Lu}/u.test(name) ? values.external(`${form.path}.${name}`) : values.any;
  }
  if (form.kind === "typed" && isArithmetic(name, token, args)) return token.alone;
  const [feature] = classOf(flow, token)?.features(name) ?? [];
  return values.typed(declaredType(token, feature?.owner, feature?.type));
}

/** On two numbers of one type, which is then that of the result. */
export function isArithmetic(operator: string, left: Token | undefined, others: readonly FlowSet[]): boolean {
  const scalar = left?.form.kind === "typed" ? left.form.type.scalar : undefined;
  const isAlike = others.length === 1 && others[0]?.only?.form === left?.form;
  return /^[-+*/%]$/.test(operator) && /^(Int|Long|Double)$/.test(scalar ?? "") && isAlike;
}

/** Whether it is a log, or else something that a catch-all might be there for. */
function marksOf({ name, label, args, isUsed }: FlowCall): EffectPath {
  if (LOGS.test(name)) {
    const isComplaint = ({ form }: Token): boolean => form.kind === "constant" && COMPLAINT.test(`${form.value}`);
    const complains = /warn|error/.test(name) || args.some(({ tokens }) => tokens.some(isComplaint));
    return marked(complains ? Mark.logs | Mark.complains : Mark.logs);
  }
  const risk = /^[-+*<>=&|]+$|^to[A-Z]\w*$|^(length|size|sleep)$/.test(name) ? 0 : Mark.mayThrow;
  const isText = /log|^(format|valueOf|toString)$|Exception$/i.test(label) || /^(format|valueOf)$/.test(name);
  return !isText && (!isUsed || args.some(({ holdsMessage }) => holdsMessage))
    ? marked(Mark.acts | risk)
    : marked(risk);
}
