/** Making objects, and reading and writing their fields. */
import type { JvmClass } from "../../ir/jvm/classes.js";
import { CONSTRUCTOR, Field } from "../../ir/jvm/members.js";
import { captureKey, OUTER } from "../../ir/jvm/operations.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { remember } from "../../support/collections.js";
import type { Location } from "../../support/location.js";
import { Mark, marked } from "../effect-paths.js";
import { isActorClass, mayCommunicate } from "../jvm/actor-code.js";
import { FlowCell, type FlowSet, type Form, type FormData, Model, NOTHING, type Token } from "../tokens.js";
import { bind, select } from "./arguments.js";
import { callModel, callUnknown, enter, hasHandle, ownersOf } from "./calls.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { FlowCall, PathResults, StateVariable } from "./library.js";
import { classOf, GIVEN_TEXT, isInstance, narrowed } from "./tests.js";

type InstanceForm = Form & { readonly kind: "instance" };

export interface Allocation {
  readonly type: JvmType;
  /** The names of the variables that a local class keeps. */
  readonly captures: readonly string[];
  /** The field of an object whose value it is. */
  readonly field?: Field;
}

/** An object whose constructor has yet to run. Its parts are the enclosing instance and the captured values. */
export const ALLOCATED = new Model<Allocation>("Allocated");

/** What a declaration tells of a value. */
export function coerced(flow: FlowInterpreter, value: FlowSet, type: JvmType | undefined): FlowSet {
  if (!type || type.of.isAny || type.scalar === "Unit") return value;
  const isVaguer = (token: Token): boolean =>
    token.form.kind === "typed" &&
    (token.form.type.of === type.of
      ? token.form.type.args.length < type.args.length
      : token.form.type.of.isAny || token.form.type.of.isExternal || type.of.extends(token.form.type.of));
  if (!value.tokens.some(isVaguer)) return value;
  return flow.values.map(value, (token) => (isVaguer(token) ? narrowed(flow, token, type) : token.alone));
}

export function cast(flow: FlowInterpreter, value: FlowSet, type: JvmType): FlowSet {
  const fitting = flow.values.filter(value, (token) => isInstance(flow, token, type.of) !== false);
  if (fitting === NOTHING && value !== NOTHING) return flow.values.typed(type);
  return flow.values.map(fitting, (token) =>
    isInstance(flow, token, type.of) ? token.alone : narrowed(flow, token, type),
  );
}

/** The value of something that can be assigned, perhaps by code that is not followed. */
export function changing({ values }: FlowInterpreter, value: FlowSet): FlowSet {
  return value === values.true || value === values.false ? values.boolean : value;
}

export function construct(call: FlowCall, allocation: Allocation, around: readonly FlowSet[]): PathResults {
  const { flow, args, site } = call;
  const { values } = flow;
  const type = allocation.type.of;
  flow.made.add(type);
  const isForeign = type.isLibrary || type.isExternal;
  const inherited = isForeign && flow.modelOf(ownersOf(flow, flow.values.record(type).tokens[0]), "new");
  if (inherited) return callModel(inherited, { ...call, receiver: values.typed(allocation.type) });
  const binding = type.isExternal ? undefined : select(call, type.methods.get(CONSTRUCTOR) ?? []);
  if (!binding || binding instanceof Field || (type.isLibrary && !type.isStructural))
    return flow.after(callUnknown(call), () => values.record(type));
  return bind(call, binding, (given) => {
    const isRecord = (type.isStructural || type.has("implicit")) && allocation.captures.length === 0;
    if (isRecord && binding.method === type.methods.get(CONSTRUCTOR)?.[0]) return recordOf(flow, type, given);
    const { field } = allocation;
    const isFollowed =
      mayCommunicate(flow.project, type.around.file.path) ||
      isActorClass(type) ||
      hasHandle(flow, [...args, ...around]);
    if (!isFollowed && !field) return flow.after(callUnknown(call), () => values.record(type));
    const agent = field ? undefined : flow.context.agent;
    const describe = (): FormData => ({ kind: "instance", type, fields: new Map(), agent, field });
    const form = values.form(site, `${agent?.id} ${type.uid}`, describe, !field) as InstanceForm;
    for (const [index, key] of [OUTER, ...allocation.captures.map(captureKey)].entries())
      values.write(cellOf(form, key), around[index] ?? NOTHING);
    const instance = values.token(form).alone;
    if (!isFollowed) return instance;
    for (const one of type.lineage) if (!one.isLibrary) values.write(flow.instancesOf(one), instance);
    return flow.after(enter(flow, binding.method, instance, given), () => instance);
  });
}

/** A component that only repeats its declared type is left out. */
export function recordOf(flow: FlowInterpreter, type: JvmClass, given: readonly FlowSet[]): FlowSet {
  const parts = type.components.map(({ type: declared }, index) => {
    const value = given[index] ?? NOTHING;
    if (type.isLibrary) return value;
    const isPlain =
      declared && !value.isRelevant && !declared.of.isAny && (declared.of.isLibrary || declared.of.isLeaf);
    const isTelling = value === flow.values.null && declared && flow.library.isRelevant(declared.of);
    return (isPlain && !isTelling) || value === flow.values.unit ? NOTHING : coerced(flow, value, declared);
  });
  return flow.values.record(type, parts.every((part) => part === NOTHING) ? [] : parts);
}

function cellOf({ fields }: InstanceForm, key: string): FlowCell {
  return remember(fields, key, () => new FlowCell());
}

export function outerOf(flow: FlowInterpreter, inner: FlowSet, type: JvmClass, depth = 0): FlowSet {
  return flow.values.map(inner, (token) => {
    const { form } = token;
    if (classOf(flow, token)?.visible.includes(type) && depth > 0) return token.alone;
    const outer = form.kind === "instance" && depth < 4 ? flow.values.read(cellOf(form, OUTER)) : NOTHING;
    if (outer !== NOTHING) return outerOf(flow, outer, type, depth + 1);
    // A record does not know which instance it is of.
    const made = flow.values.read(flow.instancesOf(type));
    return made === NOTHING ? flow.values.typed(type.type) : made;
  });
}

/** The type of a member's value, for a receiver of this type. */
export function declaredType(
  { form }: Token,
  owner: JvmClass | undefined,
  type: JvmType | undefined,
): JvmType | undefined {
  const isGeneric = type && (type.parts.variable || type.args.length > 0);
  return isGeneric ? type.substitute(form.kind === "typed" && owner ? form.type.bindings(owner) : new Map()) : type;
}

function fieldOf(flow: FlowInterpreter, token: Token, named: Field | string): Field | undefined {
  return named instanceof Field
    ? named
    : classOf(flow, token)
        ?.features(named)
        .find((one) => one instanceof Field);
}

export function readField(flow: FlowInterpreter, token: Token, named: Field | string, site: Location): PathResults {
  const { values } = flow;
  const { form } = token;
  const field = fieldOf(flow, token, named);
  if (!field) {
    if (form.kind === "external") return flow.give(values.external(`${form.path}.${named}`));
    const kept = form.kind === "instance" ? form.fields.get(`${named}`) : undefined;
    return flow.give(kept ? values.read(kept) : values.any);
  }
  if (form.kind === "record" && form.type.isLibrary && token.parts.length > 0)
    return flow.give(values.part(token, form.type.components.indexOf(field)));
  const declared = (): FlowSet =>
    token.isMessage && field.type?.scalar === "String"
      ? values.model(GIVEN_TEXT, undefined)
      : values.typed(declaredType(token, field.owner, field.inferredType));
  if (form.kind === "instance") return readOwn(flow, token, form, field, declared, site);
  const part = form.kind === "record" ? values.part(token, form.type.components.indexOf(field)) : NOTHING;
  return flow.give(part !== NOTHING ? part : declared());
}

function readOwn(
  flow: FlowInterpreter,
  token: Token,
  form: InstanceForm,
  field: Field,
  declared: () => FlowSet,
  site: Location,
): PathResults {
  const { values } = flow;
  const { isMutable, value: code, type } = field.syntax;
  const cell = cellOf(form, field.key);
  if (code && !field.owner.isLibrary && (form.type.isObject || field.has("lazy"))) {
    const { agent } = form;
    const isPlain = type && field.type?.scalar && code.kind !== "constant";
    const compute = (): PathResults => enter(flow, field, token.alone, []);
    const { value, path } = isPlain
      ? { value: declared(), path: undefined }
      : flow.collapsed(flow.within({ agent }, compute));
    const all = isMutable ? changing(flow, values.union(value, values.read(cell))) : value;
    return flow.give(coerced(flow, all, field.type), form.type.isObject ? undefined : path);
  }
  const isUnread = form.field && !mayCommunicate(flow.project, form.type.around.file.path);
  const stored = isUnread || (form.type.isObject && !isMutable) ? declared() : flow.readOr(cell, declared);
  flow.library.access(variableOf(field, form), stored, false, site);
  return flow.give(isMutable ? changing(flow, stored) : stored);
}

export function writeField(
  flow: FlowInterpreter,
  token: Token,
  named: Field | string,
  value: FlowSet,
  site: Location,
): PathResults {
  const { form } = token;
  const field = fieldOf(flow, token, named);
  if (form.kind !== "instance") return flow.give(flow.values.unit, flow.library.escape(value, site));
  const given = coerced(flow, value, field?.type);
  // Any value of its type is stored at once, so that what reads the field is not run again for each that comes.
  const isPlain =
    field?.syntax.isMutable &&
    field.type &&
    !given.isRelevant &&
    !flow.library.isRelevant(field.type.of) &&
    !field.type.of.isKind("Items") &&
    !field.type.of.isKind("Choice");
  flow.values.write(cellOf(form, field?.key ?? `${named}`), isPlain ? flow.values.typed(field.type) : given);
  if (field && !field.has("lazy")) flow.library.access(variableOf(field, form), value, true, site);
  return flow.give(flow.values.unit, marked(Mark.acts | Mark.writes).followedBy(flow.library.keep(value, site)));
}

function variableOf({ name, syntax }: Field, { agent, type }: InstanceForm): StateVariable {
  return { name, declaration: syntax.span, isMutable: syntax.isMutable, agent, holder: type };
}
