/** The cases of a match or of a Java builder that are for a message of the program's own, and who names that message. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Method } from "../../ir/jvm/members.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import type { Scope } from "../../ir/jvm/scope.js";
import type { Case, Expression, Pattern, TypeSyntax } from "../../ir/jvm/syntax.js";
import { findNode, type Node, pathOf, unwind, walkSyntax } from "../../ir/jvm/walk.js";
import { contains, type Location, spanKey } from "../../support/location.js";

/** A class that has instances of its own, one of its constants if it is an enum, or a text. */
export type MessageKind = { readonly type: JvmClass; readonly constant?: string } | { readonly text: string };

export interface MessageCase {
  readonly message: MessageKind;
  readonly tag: string;
  readonly location: Location;
  readonly onlyFails: boolean;
  /** The part of the matched value that is the message: of an FSM's `Event`, or of a pair with the context. */
  readonly part?: number;
}

/** The methods of the library's builders whose first argument says what a case is for. */
const ADDS_CASE =
  /^(match(Unchecked|Equals|Event|EventEquals)?|onMessage(Unchecked|Equals)?|onCommand|event(Equals)?)$/;

/** The library and other code can send their own classes, and a base class stands for more than one message. */
function ofClass(type: JvmClass, name: string | undefined): MessageKind | undefined {
  const isOwn = !type.isLibrary && !type.isExternal && !type.isAbstract && type.name === name;
  return isOwn && !type.syntax.cases ? { type } : undefined;
}

function ofType(syntax: TypeSyntax, scope: Scope): MessageKind | undefined {
  return syntax.union ? undefined : ofClass(scope.type(syntax).of, syntax.path.at(-1));
}

function ofValue(node: Expression, scope: Scope): MessageKind | undefined {
  if (node.kind === "class-of") return ofType(node.type, scope);
  if (node.kind === "constant")
    return node.constant.type === "string" && !node.constant.isSymbol ? { text: node.constant.value } : undefined;
  const path = pathOf(node);
  const term = path && scope.path(path);
  if (term?.kind === "object") return ofClass(term.object, path?.at(-1));
  const type = term?.kind === "member" ? term.owner.companionOf : undefined;
  const constant = path?.at(-1) ?? "";
  const isConstant = type && !type.isLibrary && type.syntax.cases?.includes(constant);
  return isConstant ? { type, constant } : undefined;
}

function ofPattern(pattern: Pattern, scope: Scope): { message: MessageKind | undefined; part?: number } {
  if (pattern.kind === "bind") return ofPattern(pattern.pattern, scope);
  if (pattern.kind === "type") return { message: ofType(pattern.type, scope) };
  if (pattern.kind === "value") return { message: ofValue(pattern.value, scope) };
  if (pattern.kind !== "extractor") return { message: undefined };
  const term = scope.path(pattern.path);
  const object = term?.kind === "object" && !term.object.isLibrary ? term.object : undefined;
  const name = pattern.path.at(-1);
  const part = object ? undefined : name === "Event" ? 0 : name === "Tuple2" ? 1 : undefined;
  const inner = part === undefined ? undefined : pattern.items[part];
  if (inner) {
    const found = ofPattern(inner, scope);
    return { message: found.part === undefined ? found.message : undefined, part };
  }
  const hasExtractor = ["unapply", "unapplySeq"].some((method) => object?.features(method).length);
  return { message: object?.companionOf && !hasExtractor ? ofClass(object.companionOf, name) : undefined };
}

/** It throws, by itself or in a method that it calls. `seen` are the methods that lead here. */
function onlyFails(node: Node | undefined, scope: Scope, seen: readonly Method[] = []): boolean {
  if (!node) return false;
  if (node.kind === "block") return node.members.some((member) => onlyFails(member, scope, seen));
  if (node.kind === "lambda") return onlyFails(node.body, scope, seen);
  if (node.kind === "return") return onlyFails(node.value, scope, seen);
  if (node.kind === "assert") return isFalse(node.test);
  if (node.kind !== "apply" && node.kind !== "name" && node.kind !== "reference") return node.kind === "throw";
  const { callee, lists } = unwind(node);
  const name = callee.kind === "reference" ? callee.name : (pathOf(callee)?.join(".") ?? "");
  const term = scope.term(name, true);
  const methods = term?.kind === "member" && !term.owner.isLibrary ? term.owner.methods.get(name) : undefined;
  if (methods) return methods.every((one) => !seen.includes(one) && onlyFails(one.syntax.body, scope, [...seen, one]));
  return (
    /^(\?\?\?|(scala\.)?sys\.error)$/.test(name) || (/^(assert|require)$/.test(name) && isFalse(lists[0]?.[0]?.value))
  );
}

function isFalse(node: Expression | undefined): boolean {
  return node?.kind === "constant" && node.constant.type === "boolean" && !node.constant.value;
}

function tagOf(message: MessageKind): string {
  if ("text" in message) return JSON.stringify(message.text);
  return message.constant ? `${message.type.name}.${message.constant}` : message.type.name;
}

export function casesOfMatch(cases: readonly Case[], scope: Scope): MessageCase[] {
  return cases.flatMap(({ pattern, body }) => {
    const { message, part } = ofPattern(pattern, scope);
    return message
      ? { message, part, tag: tagOf(message), location: pattern.span, onlyFails: onlyFails(body, scope) }
      : [];
  });
}

function addedCase(node: Node): { wanted: Expression; action: Expression } | undefined {
  if (node.kind !== "apply" || !("name" in node.callee) || !ADDS_CASE.test(node.callee.name)) return undefined;
  const [wanted, action] = [node.args[0], node.args.at(-1)];
  return wanted && action && wanted !== action ? { wanted: wanted.value, action: action.value } : undefined;
}

/** The calls of `a.b().c()`, the last first. */
function chainOf(node: Node | undefined): Node[] {
  if (node?.kind !== "apply") return [];
  return [node, ...chainOf(node.callee.kind === "select" ? node.callee.target : undefined)];
}

/** Those of the whole chain of calls that has this one. */
export function casesOfBuilder(project: JvmProject, call: Location): MessageCase[] {
  const owner = project.classesIn(call.file).findLast(({ syntax }) => contains(syntax.span, call));
  const hasCall = (node: Node): boolean => chainOf(node).some(({ span }) => spanKey(span) === spanKey(call));
  return chainOf(owner && findNode(owner.syntax, hasCall)).flatMap((node) => {
    const added = addedCase(node);
    const message = added && owner && ofValue(added.wanted, owner.scope);
    if (!message) return [];
    return {
      message,
      tag: tagOf(message),
      location: added.wanted.span,
      onlyFails: onlyFails(added.action, owner.scope),
    };
  });
}

/** Whether the node may give the message, or a class that inherits from it. A name that means nothing else is taken to. */
function names(node: Node, message: MessageKind, scope: Scope): boolean {
  if ("text" in message)
    return node.kind === "constant" && "value" in node.constant && node.constant.value === message.text;
  const { type, constant } = message;
  const name = constant ?? type.name;
  const isOther = (found: JvmClass): boolean =>
    !found.isExternal && (found.companionOf ?? found) !== (type.companionOf ?? type);
  const isType = (syntax: TypeSyntax): boolean => syntax.path.at(-1) === name && !isOther(scope.type(syntax).of);
  if (node.kind === "unparsed") return node.names.includes(name);
  if (node.kind === "new") return isType(node.parent.type);
  if (node.kind === "class") return node.parents.some((parent) => isType(parent.type));
  if ((node.kind !== "name" && node.kind !== "select") || node.name !== name) return false;
  const path = pathOf(node);
  const term = path && scope.path(path);
  return term?.kind === "object"
    ? !isOther(term.object)
    : !(constant && term?.kind === "member" && isOther(term.owner));
}

/** The places that only test for a message. */
function testsIn(node: Node): Location[] {
  if (node.kind === "is") return [node.pattern.span];
  if (node.kind === "cases" || node.kind === "match" || node.kind === "switch")
    return node.cases.map(({ pattern }) => pattern.span);
  const added = addedCase(node);
  return added ? [added.wanted.span] : [];
}

/** Every place in the sources that names the message of a case, other than to test for it. */
export function mentionsOf(project: JvmProject, { message, location }: MessageCase): Location[] | undefined {
  // Any file may have the same text by chance, so it counts only where the actor is named too.
  const home = project.classesIn(location.file).find(({ syntax }) => contains(syntax.span, location));
  const word = "text" in message ? (home?.name ?? "") : (message.constant ?? message.type.name);
  const mentions: Location[] = [];
  for (const { file, text } of project.sources.values()) {
    if (!text.includes(word)) continue;
    const syntax = project.syntaxOf(file);
    // Under another name, or in a part that cannot be read, a mention would be missed.
    const isRenamed = new RegExp(`\\bimport\\b[^\\n;]*\\b${word.replace(/\W/g, "\\$&")}\\s*(=>|as\\b)`).test(text);
    if (!syntax || syntax.unparsed.length > 0 || isRenamed) return undefined;
    const classes = project.classesIn(file);
    for (const { syntax: root, scope } of classes) {
      const tests: Location[] = [];
      walkSyntax(root, (node) => {
        if (node !== root && classes.some((other) => other.syntax === node)) return false;
        tests.push(...testsIn(node));
        if (names(node, message, scope) && !tests.some((test) => contains(test, node.span))) mentions.push(node.span);
        return true;
      });
    }
  }
  return mentions;
}
