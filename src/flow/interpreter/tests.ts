/** Tests of class and of equality. Each tells what its operand can be where it holds, and where it does not. */
import type { JvmClass } from "../../ir/jvm/classes.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { present } from "../../support/errors.js";
import { type Location, spanKey } from "../../support/location.js";
import { Mark, marked, NO_EFFECT } from "../effect-paths.js";
import { type FlowSet, Model, NOTHING, type Token } from "../tokens.js";
import type { FlowInterpreter } from "./interpreter.js";
import type { PathResults } from "./library.js";

/** A message that no case is for. A handler that is given it shows all of its cases. */
export const PROBE = new Model<undefined>("Probe");
/** A text that the message has, or that is made from one. */
export const GIVEN_TEXT = new Model<undefined>("String", { className: "java.lang.String", isContainer: true });

/** A sealed class with more subclasses is not taken apart when one of them is ruled out. */
const MOST_LEAVES = 8;
/** The external ancestors that only mark a class, and so do not make it an instance of any other. */
const MARKER = /Serializ|Jsonable|Logging$|^(Product|NoStackTrace|Immutable)/;

export function truthOf({ only }: FlowSet): boolean | undefined {
  return only?.form.kind === "constant" && typeof only.form.value === "boolean" ? only.form.value : undefined;
}

export function textOf({ only }: FlowSet): string | undefined {
  return only?.form.kind === "constant" && typeof only.form.value === "string" ? only.form.value : undefined;
}

/** The class that it has, or for an unknown value, an ancestor of that. */
export function classOf({ project }: FlowInterpreter, { form }: Token): JvmClass | undefined {
  switch (form.kind) {
    case "record":
    case "instance":
      return form.type;
    case "typed":
      return form.type.of;
    case "class":
      return project.known("java.lang.Class");
    case "closure":
      return project.known("scala.Function");
    case "model": {
      const { className, isFunction } = form.model.traits;
      return className || isFunction ? libraryClass(project, className ?? "scala.Function") : undefined;
    }
    case "constant":
      if (typeof form.value === "string") return project.known("java.lang.String");
      return form.value === null ? undefined : project.known(form.value === undefined ? "scala.Unit" : "scala.Boolean");
    case "external":
      return undefined;
  }
}

/** `Outer$Inner` is a class or an object in an object. */
export function libraryClass(project: JvmProject, qualified: string): JvmClass {
  const [outer = "", inner] = qualified.split("$");
  if (inner === undefined) return project.known(qualified);
  const { classes, objects } = project.known(outer).companion.scope;
  return present(classes.get(inner) ?? objects.get(inner));
}

/** Nothing if it cannot be told. */
export function isInstance(flow: FlowInterpreter, token: Token, wanted: JvmClass): boolean | undefined {
  const { answers } = token.form;
  const known = answers.get(wanted);
  if (known !== undefined || answers.has(wanted)) return known;
  const answer = conforms(flow, token, wanted);
  answers.set(wanted, answer);
  return answer;
}

function conforms(flow: FlowInterpreter, token: Token, wanted: JvmClass): boolean | undefined {
  const { form } = token;
  const own = classOf(flow, token);
  if (form.kind === "constant" && form.value === null) return false;
  if (wanted.isAny || own?.extends(wanted)) return true;
  const isForeign = wanted.isExternal || wanted.isLibrary;
  if (form.kind === "external") return isForeign && !wanted.isLeaf ? undefined : false;
  if (!own) return isForeign && !PROBE.has(token) ? undefined : false;
  if (form.kind === "closure") return wanted.isAbstract && wanted.isExternal ? undefined : false;
  if (form.kind === "model") return wanted.isLibrary && wanted.extends(own) ? undefined : false;
  const mayInherit = own.lineage.some(({ isExternal, name }) => isExternal && !MARKER.test(name));
  if (mayInherit && isForeign && !wanted.isLeaf) return undefined;
  return form.kind === "typed" && mayOverlap(own, wanted) ? undefined : false;
}

function mayOverlap(own: JvmClass, wanted: JvmClass): boolean {
  if (wanted.extends(own)) return true;
  if (own.isExternal) return wanted.hasExternalAncestor || !wanted.isLeaf;
  if (own.isLeaf || wanted.isLeaf || own.type.scalar || wanted.type.scalar) return false;
  const leaves = own.around.project.leavesOf(own);
  if (leaves) return leaves.some((leaf) => leaf !== own && (leaf.extends(wanted) || mayOverlap(leaf, wanted)));
  return own.syntax.form === "trait" || wanted.syntax.form === "trait";
}

function marking({ values }: FlowInterpreter, token: Token, value: FlowSet): FlowSet {
  return token.isMessage ? values.asMessage(value) : value;
}

/** What it is, given that it has this type. */
export function narrowed(flow: FlowInterpreter, token: Token, type: JvmType): FlowSet {
  const { form } = token;
  if (form.kind !== "typed" && form.kind !== "external") return token.alone;
  const isInherited = form.kind === "typed" && type.args.length === 0 && type.of.extends(form.type.of);
  return marking(flow, token, flow.values.typed(isInherited ? form.type.narrow(type.of) : type));
}

function excluding(flow: FlowInterpreter, token: Token, excluded: JvmClass): FlowSet {
  const { form } = token;
  const leaves = form.kind === "typed" ? flow.project.leavesOf(form.type.of) : undefined;
  if (form.kind !== "typed" || !leaves || leaves.length > MOST_LEAVES) return token.alone;
  const others = leaves.filter((leaf) => !leaf.extends(excluded));
  return marking(flow, token, flow.values.join(others.map((leaf) => flow.values.typed(form.type.narrow(leaf)))));
}

/** `decide` gives what a token is where the test holds, and where it does not. */
export function split(
  { values }: FlowInterpreter,
  operand: number,
  tested: FlowSet,
  decide: (token: Token) => readonly [FlowSet, FlowSet],
): PathResults {
  if (tested === NOTHING) return [{ value: values.boolean, path: NO_EFFECT }];
  const sides = tested.tokens.map(decide);
  return [values.true, values.false].flatMap((value, side) => {
    const rest = values.setOf(sides.flatMap((both) => both[side]?.tokens ?? []));
    const path = side === 0 && rest.only?.isMessage ? marked(Mark.matched) : NO_EFFECT;
    return rest === NOTHING ? [] : { value, path, narrows: [operand, rest] as const };
  });
}

function decided(flow: FlowInterpreter, holds: boolean, { only }: FlowSet, site: Location): PathResults {
  const isCase = holds && only?.isMessage;
  return isCase
    ? flow.emit(spanKey(site), { kind: "case", site }, flow.values.true)
    : (flow.truths[Number(holds)] ?? []);
}

export function testClass(flow: FlowInterpreter, tested: FlowSet, type: JvmType, site: Location): PathResults {
  const sure = tested.only && !PROBE.has(tested.only) ? isInstance(flow, tested.only, type.of) : undefined;
  if (sure !== undefined) return decided(flow, sure, tested, site);
  return split(flow, 0, tested, (token) => {
    const answer = isInstance(flow, token, type.of);
    if (answer === undefined ? token.isMessage : !answer && PROBE.has(token))
      flow.library.noteCase(flow.values.typed(type), site);
    if (answer !== undefined) return answer ? [token.alone, NOTHING] : [NOTHING, token.alone];
    return [narrowed(flow, token, type), excluding(flow, token, type.of)];
  });
}

export function isSingleton({ form }: Token): boolean {
  return (
    form.kind === "constant" ||
    form.kind === "external" ||
    (form.kind === "instance" && (form.type.isObject || !!form.field))
  );
}

function areEqual(flow: FlowInterpreter, a: Token, b: Token): boolean | undefined {
  if (a.form === b.form) return isSingleton(a) || a.form.kind === "class" ? true : undefined;
  if (PROBE.has(a) || PROBE.has(b)) return false;
  const [first, second] = [classOf(flow, a), classOf(flow, b)];
  const isVague = ({ form }: Token): boolean => form.kind === "typed" || form.kind === "external";
  if (!isVague(a) && !isVague(b)) {
    const mayDiffer = first !== second || (isSingleton(a) && isSingleton(b)) || a.form.kind === "class";
    return mayDiffer && !(a.form.kind === "model" && b.form.kind === "model") ? false : undefined;
  }
  if (a.form.kind === "external" && b.form.kind === "external")
    return a.form.path.split(".").at(-1) === b.form.path.split(".").at(-1) ? undefined : false;
  const [vague, other] = isVague(a) ? [a, second] : [b, first];
  if (isVague(a) && isVague(b)) return undefined;
  return !other || other.type.scalar || isInstance(flow, vague, other) !== false ? undefined : false;
}

export function testEquality(flow: FlowInterpreter, left: FlowSet, right: FlowSet, site: Location): PathResults {
  const isFixed = ({ only, holdsMessage }: FlowSet): boolean => !!only && isSingleton(only) && !holdsMessage;
  const isRight = (isFixed(left) && !isFixed(right)) || (right.holdsMessage && !left.holdsMessage);
  const [tested, wanted] = isRight ? [right, left] : [left, right];
  if (wanted === NOTHING) return flow.give(flow.values.boolean);
  const sure =
    tested.only && wanted.only && !PROBE.has(tested.only) ? areEqual(flow, tested.only, wanted.only) : undefined;
  if (sure !== undefined) return decided(flow, sure, tested, site);
  return split(flow, Number(isRight), tested, (token) => {
    if (PROBE.has(token)) flow.library.noteCase(wanted, site);
    const answers = wanted.tokens.map((other) => areEqual(flow, token, other));
    if (answers.every((answer) => answer === false)) return [NOTHING, token.alone];
    if (answers.every((answer) => answer)) return [token.alone, NOTHING];
    const form = isFixed(wanted) && token.form.kind === "typed" ? wanted.only?.form : undefined;
    if (!form) return [token.alone, token.alone];
    const isObject = form.kind === "instance" && form.type.isObject;
    return [marking(flow, token, wanted), isObject ? excluding(flow, token, form.type) : token.alone];
  });
}

export function negated({ values }: FlowInterpreter, value: FlowSet): FlowSet {
  const truth = truthOf(value);
  return truth === undefined ? values.boolean : values.constant(!truth);
}
