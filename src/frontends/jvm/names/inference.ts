/** The type of an expression, where declarations say it in so many words. */
import type { Expression } from "../syntax.js";
import { pathExpression, pathOf, unwind } from "../walk.js";
import { firstOf, type Scope, type Term } from "./scope.js";
import { type Feature, Field, type JvmClass } from "./symbols.js";
import { JvmType } from "./types.js";

const DEEPEST = 12;
const CONSTANTS = { int: "Int", long: "Long", double: "Double", float: "Float", char: "Char", boolean: "Boolean" };

/** A name, wherever it comes from. The wildcard import of a value is the last resort, since its type may be unknown. */
export function termOf(scope: Scope, name: string, isMethod = false): Term | undefined {
  const found = scope.term(name, isMethod);
  if (found) return found;
  const imports = scope.chain.flatMap((one) =>
    one.imports.flatMap((each) => {
      const container = each.isWildcard ? one.containerOf(each) : undefined;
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
      return scope.type(node.parent.type);
    case "cast":
      return scope.type(node.type);
    case "name":
    case "select":
    case "apply":
      return typeOfCall(node, scope, depth + 1);
    default:
      return undefined;
  }
}

function typeOfCall(node: Expression, scope: Scope, depth: number): JvmType | undefined {
  const { callee, lists } = unwind(node);
  const path = pathOf(callee);
  const isJavaCall = lists.length > 0 && scope.file.language === "java";
  const term = callee.kind === "name" ? scope.term(callee.name, isJavaCall) : path && scope.path(path);
  if (term?.kind === "local") {
    const { type, value, methods } = term.local;
    if (methods?.[0]) return resultOf(methods[0], depth);
    return lists.length > 0 ? undefined : (type ?? (value && typeOf(value, scope, depth)));
  }
  if (term?.kind === "object") {
    if (lists.length === 0) return term.object.type;
    return memberType(term.object.type, "apply", depth, true) ?? term.object.companionOf?.type;
  }
  if (term?.kind === "member") return memberType(term.owner.type, term.name, depth, lists.length > 0);
  const receiver =
    callee.kind === "select" && term?.kind !== "package" ? typeOf(callee.target, scope, depth) : undefined;
  return receiver && callee.kind === "select" ? memberType(receiver, callee.name, depth, lists.length > 0) : undefined;
}

function memberType(receiver: JvmType, name: string, depth: number, isCalled: boolean): JvmType | undefined {
  const required = receiver.of.syntax.selfTypes.map((self) => receiver.of.around.type(self).of);
  const features = [receiver.of, ...required].flatMap((type) => type.features(name));
  // What a field that holds a function gives is not the field's type.
  const fitting = features.filter((one) => !(isCalled && one instanceof Field && !one.owner.isJava));
  const type = firstOf(fitting, (feature) => {
    const result = resultOf(feature, depth);
    return feature.owner ? result?.substitute(receiver.bindings(feature.owner)) : result;
  });
  return type?.of.isAny ? undefined : type;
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
    (last?.kind === "apply" && /^\p{Lu}/u.test(pathOf(unwind(last).callee)?.[0] ?? ""));
  const type =
    isSafe && last && !("modifiers" in last) && last.kind !== "import" && last.kind !== "static"
      ? typeOf(last, scope, depth + 1)
      : undefined;
  return type && JvmType.of(type.of, { args: type.args });
}
