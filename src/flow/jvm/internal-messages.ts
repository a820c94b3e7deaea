/** The messages that the environment of an open system does not send. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import type { Expression } from "../../ir/jvm/syntax.js";
import { lastName, type Node, pathOf, unwind, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";
import { isTest } from "./test-code.js";

const TIMERS =
  /^(startSingleTimer|startTimerWithFixedDelay|startTimerAtFixedRate|startPeriodicTimer|setTimer|setReceiveTimeout)$/;
const ADAPTERS = /^(messageAdapter|pipeToSelf|watchWith|ask|askWithStatus)$/;

/** The classes whose instances an expression gives, by their simple names. */
function madeBy(node: Node | undefined): string[] {
  switch (node?.kind) {
    case "lambda":
      return madeBy(node.body);
    case "cases":
    case "match":
      return node.cases.flatMap(({ body }) => madeBy(body));
    case "block":
      return madeBy(node.members.at(-1));
    case "if":
      return [...madeBy(node.consequent), ...madeBy(node.alternative)];
    case "return":
      return madeBy(node.value);
    case "new":
      return [lastName(node.parent.type)];
    case "reference":
      return madeBy(node.target);
    case "name":
    case "select":
    case "apply":
      return (pathOf(unwind(node).callee) ?? []).filter((name) => !/^(apply|INSTANCE)$/.test(name)).slice(-1);
    default:
      return [];
  }
}

const ownMessages = new WeakMap<object, Set<string>>();

/** What the code of a file makes for its own timers, adapters and watches. */
function ownMessagesOf({ around: { project, file } }: JvmClass): ReadonlySet<string> {
  return remember(ownMessages, file, () => {
    const names = new Set<string>();
    const visit = (node: Node): void => {
      const { callee, lists } = node.kind === "apply" ? unwind(node) : { callee: undefined, lists: [] };
      const name = callee && "name" in callee ? callee.name : "";
      const args: Expression[] = lists.flat().map(({ value }) => value);
      // The last function of a typed `ask` makes the reply into a message; that of any other makes the request.
      const isAdapter = ADAPTERS.test(name) && (!name.startsWith("ask") || lists.length === 2 || args.length === 5);
      for (const arg of TIMERS.test(name) ? args : isAdapter ? args.slice(-1) : [])
        for (const made of madeBy(arg)) names.add(made);
    };
    for (const { members } of project.syntaxOf(file.path)?.packages ?? [])
      for (const member of members) walkSyntax(member, visit);
    return names;
  });
}

const internal = new WeakMap<JvmClass, boolean>();

/** It is private, the library's own, or what only its actor makes for itself and no other file mentions. */
export function isInternal(type: JvmClass): boolean {
  return remember(internal, type, () => {
    const { project, file, owner } = type.around;
    if (type.has("private") || type.lineage.some(({ name, isLibrary }) => isLibrary && name === "Internal"))
      return true;
    if (file.isLibrary || type.isAbstract || !ownMessagesOf(type).has(type.name)) return false;
    const mentions = (text: string): boolean => text.includes(type.name) && text.includes(owner?.name ?? "");
    return ![...project.sources.values()].some(
      (other) => other.file !== file.path && !isTest(other.file) && mentions(other.text),
    );
  });
}
