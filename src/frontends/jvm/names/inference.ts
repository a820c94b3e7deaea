/** The type of an expression, where declarations say it in so many words. */

import type { JvmClass } from "../../../ir/jvm/classes.js";
import { type Feature, Field } from "../../../ir/jvm/members.js";
import type { Scope, Term } from "../../../ir/jvm/scope.js";
import type { Argument, Expression } from "../../../ir/jvm/syntax.js";
import { JvmType, type Scalar } from "../../../ir/jvm/types.js";
import { boundNames, pathExpression, pathOf, unwind } from "../../../ir/jvm/walk.js";
import { containerOf, firstOf } from "./resolution.js";

const DEEPEST = 12;
const CONSTANTS = { int: "Int", long: "Long", double: "Double", float: "Float", char: "Char", boolean: "Boolean" };

/** A name, wherever it comes from. The wildcard import of a value is the last resort, since its type may be unknown. */
export function termOf(scope: Scope, name: string, isMethod = false): Term | undefined {
  const found = scope.term(name, isMethod);
  if (found) return found;
  const imports = scope.chain.flatMap((one) =>
    one.imports.flatMap((each) => {
      const container = each.isWildcard ? containerOf(one, each) : undefined;
      return container?.kind === "imported" && container.from[0] !== name ? [{ ...container, name }] : [];
    }),
  );
  const typeOfImport = ({ from, scope: at }: (typeof imports)[number]): JvmClass | undefined => {
    const first = at.term(from[0] ?? "");
    return first && typeOf(pathExpression(from, NOWHERE), at, DEEPEST - 3)?.of;
  };
  const declares = imports.find((one) => typeOfImport(one)?.features(name).length);
  return declares ?? (/^\p{Lu}/u.test(name) ? undefined : imports.find((one) => !typeOfImport(one)));
}

const NOWHERE = { span: { file: "", line: 1, column: 1, endLine: 1, endColumn: 1 } };

export function typeOf(node: Expression, scope: Scope, depth = 0): JvmType | undefined {
  if (depth > DEEPEST) return undefined;
  const { project } = scope;
  switch (node.kind) {
    case "constant": {
      const { type } = node.constant;
      if (type === "string") return project.known("java.lang.String").type;
      return type === "null" || type === "unit" ? undefined : project.known(`scala.${CONSTANTS[type]}`).type;
    }
    case "this":
      return node.qualifier ? undefined : scope.owner?.type;
    case "new":
      return classToMake(node, scope);
    case "cast":
      return scope.type(node.type);
    case "interpolation":
      return /^(s|f|raw)$/.test(node.prefix) ? project.known("java.lang.String").type : undefined;
    case "array": {
      const array = (element: JvmType): JvmType => JvmType.of(project.known("scala.Array"), { args: [element] });
      return node.items ? array(scope.type(node.element)) : node.sizes.reduce(array, scope.type(node.element));
    }
    case "index":
      return typeOf(node.target, scope, depth + 1)?.args[0];
    case "unary":
      return node.operator === "!" ? undefined : arithmeticType([node.operand], scope, depth);
    case "binary":
      if (/^(<<|>>)/.test(node.operator)) return arithmeticType([node.left], scope, depth);
      return /^[-+*/%&|^]$/.test(node.operator) ? arithmeticType([node.left, node.right], scope, depth) : undefined;
    case "assign":
      return scope.file.language === "java" ? typeOf(node.target, scope, depth + 1) : undefined;
    case "if":
      return node.alternative && commonType([node.consequent, node.alternative], scope, depth);
    case "match":
    case "switch": {
      // The names that a pattern binds are not in this scope.
      const isPlain = node.cases.every(({ pattern }) => boundNames(pattern).length === 0);
      const bodies = node.cases.map(({ body }) => body).filter(({ kind }) => kind !== "throw");
      return isPlain ? commonType(bodies, scope, depth) : undefined;
    }
    case "name":
    case "select":
    case "apply":
      return typeOfCall(node, scope, depth + 1);
    default:
      return undefined;
  }
}

const OPERATOR = /^[-+*/%]$/;
const PROMOTIONS = ["Double", "Float", "Long"] as const;

/** The type that numbers are promoted to, if all of these are numbers. */
export function arithmeticType(operands: readonly Expression[], scope: Scope, depth = 0): JvmType | undefined {
  const sorts: (Scalar | undefined)[] = [];
  for (const operand of operands.toReversed()) {
    const type = typeOf(operand, scope, depth + 2);
    if (!type?.isNumber) return undefined;
    sorts.push(type.scalar);
  }
  return scope.project.known(`scala.${PROMOTIONS.find((sort) => sorts.includes(sort)) ?? "Int"}`).type;
}

/** The type of a choice among numbers or truth values. It is boxed only if all of them are. */
function commonType(branches: readonly Expression[], scope: Scope, depth: number): JvmType | undefined {
  const types: JvmType[] = [];
  // The simplest branches are looked at first, since most choices are among no numbers.
  for (const branch of branches.toSorted((a, b) => Number(a.kind === "apply") - Number(b.kind === "apply"))) {
    const type = typeOf(branch, scope, depth + 2);
    if (!type?.scalar || type.scalar === "String" || type.scalar === "Unit") return undefined;
    types.push(type);
  }
  const [first] = types;
  if (!first || types.every((type) => type === first)) return first;
  if (types.every(({ of }) => of === first.of)) return first.of.type;
  // A constant takes the type of a narrower branch that it fits.
  const isNarrowed =
    types.some(({ scalar }) => /^(Char|Byte|Short)$/.test(scalar ?? "")) && !types.some(({ isWide }) => isWide);
  return isNarrowed ? undefined : arithmeticType(branches, scope, depth);
}

interface Use {
  readonly lists: readonly (readonly Argument[])[];
  readonly types: readonly JvmType[];
  readonly scope: Scope;
  readonly depth: number;
}

function typeOfCall(node: Expression, scope: Scope, depth: number): JvmType | undefined {
  const { callee, lists } = unwind(node);
  const operand = lists.length === 1 ? lists[0]?.[0]?.value : undefined;
  if (callee.kind === "select" && operand && OPERATOR.test(callee.name)) {
    const type = arithmeticType([callee.target, operand], scope, depth);
    if (type) return type;
  }
  const target =
    callee.kind === "select" && lists.length === 0 ? /^to(Int|Long|Double|Float)$/.exec(callee.name) : null;
  if (target) return scope.project.known(`scala.${target[1]}`).type;
  const path = pathOf(callee);
  const types = ("types" in callee ? callee.types : undefined)?.map((type) => scope.type(type)) ?? [];
  const use = { lists, types, scope, depth };
  const isJavaCall = lists.length > 0 && scope.file.language === "java";
  const term = callee.kind === "name" ? scope.term(callee.name, isJavaCall) : path && scope.path(path);
  if (term?.kind === "local") {
    const { type, value, methods } = term.local;
    if (methods?.[0]) return resultOfUse(methods[0], new Map(), use);
    return applied(type ?? (value && typeOf(value, scope, depth)), use, 0);
  }
  if (term?.kind === "object") {
    const { type, companionOf } = term.object;
    if (lists.length === 0) return type;
    return memberType(type, "apply", use) ?? (companionOf && JvmType.of(companionOf, { args: types }));
  }
  if (term?.kind === "member") return memberType(term.owner.type, term.name, use);
  const receiver =
    callee.kind === "select" && term?.kind !== "package" ? typeOf(callee.target, scope, depth) : undefined;
  return receiver && callee.kind === "select" ? memberType(receiver, callee.name, use) : undefined;
}

/** The lists that a member does not take go to the `apply` of its value. */
function applied(type: JvmType | undefined, use: Use, taken: number): JvmType | undefined {
  const lists = use.lists.slice(taken);
  if (!type || lists.length === 0) return type;
  if (type.of.isLibrary && type.of.name === "Function") return lists.length === 1 ? type.args.at(-1) : undefined;
  if (lists.length === 1 && lists[0]?.length === 0) return type;
  return use.depth > DEEPEST
    ? undefined
    : memberType(type, "apply", { ...use, lists, types: [], depth: use.depth + 1 });
}

function resultOfUse(feature: Feature, bindings: Map<string, JvmType>, use: Use): JvmType | undefined {
  const { lists, types, scope, depth } = use;
  const result = resultOf(feature, depth);
  if (!result || feature instanceof Field) return applied(result?.substitute(bindings), use, 0);
  const { typeParameters, parameters } = feature.syntax;
  for (const [index, name] of typeParameters.entries()) {
    const given = types[index];
    if (given) bindings.set(name, given);
    else bindings.delete(name);
  }
  // Only a lone argument is sure to fix a type parameter. Of several, the compiler takes a common ancestor.
  const args = lists.flat();
  const places = feature.parameterTypes.flatMap((type, index) => (type?.parts.variable ? index : []));
  const [place = -1] = places;
  const only = places.length === 1 && args.length === feature.parameterTypes.length ? args[place] : undefined;
  if (only && !only.name && !only.isSpread && typeParameters.length > types.length) {
    const type = typeOf(only.value, scope, depth + 3);
    const isBoxed = type?.isPrimitive && scope.file.language === "java";
    if (type?.scalar) feature.parameterTypes[place]?.unify(isBoxed ? JvmType.of(type.of, { isBoxed }) : type, bindings);
  }
  return applied(result.substitute(bindings), use, parameters.length);
}

function memberType(receiver: JvmType, name: string, use: Use): JvmType | undefined {
  const required = receiver.of.syntax.selfTypes.map((self) => receiver.of.around.type(self).of);
  const all = [receiver.of, ...required].flatMap((type) => type.features(name));
  const count = use.lists[0]?.length;
  const takes = (one: Feature): boolean =>
    one instanceof Field
      ? count === undefined || !one.owner.isJava || one.owner.has("case")
      : (one.syntax.parameters[0]?.parameters.length ?? 0) === (count ?? 0);
  const fitting = all.some(takes) ? all.filter(takes) : all;
  const results = fitting.flatMap((feature) => {
    const type = resultOfUse(feature, feature.owner ? receiver.bindings(feature.owner) : new Map(), use);
    return type ? { type, owner: feature.owner } : [];
  });
  const [first] = results;
  const isOverloaded = results.some(({ type, owner }) => owner === first?.owner && type.of !== first?.type.of);
  return isOverloaded || first?.type.of.isAny ? undefined : first?.type;
}

/** As `Shop.open(a)` does, and `Shop(a).named(b)`. The type of an operator's result depends on its operand. */
function startsWithObject(call: Expression): boolean {
  const { callee } = unwind(call);
  if (callee.kind === "select" && callee.target.kind === "apply")
    return !OPERATOR.test(callee.name) && startsWithObject(callee.target);
  return /^\p{Lu}/u.test(pathOf(callee)?.[0] ?? "");
}

export function resultOf(feature: Feature, depth = 0): JvmType | undefined {
  if (feature.type) return feature.type;
  const value = feature instanceof Field ? feature.syntax.value : feature.syntax.body;
  const last = value?.kind === "block" && value.members.length === 1 ? value.members[0] : value;
  const scope = feature instanceof Field ? feature.owner.scope : feature.scope;
  // The parameters of a method are not in this scope, so only what starts with a class or an object is looked at.
  const isSafe =
    feature instanceof Field ||
    last?.kind === "new" ||
    last?.kind === "constant" ||
    (last?.kind === "apply" && startsWithObject(last));
  const type =
    isSafe && last && !("modifiers" in last) && last.kind !== "import" && last.kind !== "static"
      ? typeOf(last, scope, depth + 1)
      : undefined;
  return type && JvmType.of(type.of, { args: type.args });
}

/** The value whose inner class a `new` names, if it is written. */
export function outerValueOf(
  { parent, outer, span }: Expression & { kind: "new" },
  scope: Scope,
): Expression | undefined {
  const before = parent.type.path.slice(0, -1);
  const kind = before.length > 0 ? scope.path(before)?.kind : undefined;
  return outer ?? (kind === "local" || kind === "member" ? pathExpression(before, { span }) : undefined);
}

export function classToMake(node: Expression & { kind: "new" }, scope: Scope): JvmType {
  const outer = outerValueOf(node, scope);
  const lineage = (outer && typeOf(outer, scope, DEEPEST - 3)?.of.lineage) ?? [];
  const inner = firstOf(lineage, (one) => one.scope.classes.get(node.parent.type.path.at(-1) ?? ""));
  return inner?.type ?? scope.type(node.parent.type);
}
