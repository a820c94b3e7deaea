/** Finds the handlers that no system has run, so that they do not pass as clean. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import { lastName, type Node, namesIn, pathOf, walkSyntax } from "../../ir/jvm/walk.js";
import type { Skipped } from "../../model/losses.js";
import { remember } from "../../support/collections.js";
import { contains, type Location } from "../../support/location.js";
import { classesOfActorCode, isActorClass } from "./actor-code.js";

/** What the library calls to get an actor's handlers, and the types that these have. */
const RECEIVES = /^(receive|receiveCommand|createReceive|onReceive|onMessage|commandHandler)$/;
const OF_ACTORS = /Actor|FSM|Behavior|^Receive$|^CommandHandler/;
const TAKES_HANDLER = /^Behaviors\.receive(Message)?(Partial)?$/;

/** `entered` are the functions that some search has run, as nodes. */
export function findUnreached(project: JvmProject, classes: readonly JvmClass[], entered: readonly Node[]): Skipped[] {
  const hasRun = ({ span }: Node): boolean => entered.some((node) => contains(span, node.span));
  // Code that a search has seen, and that would lead there, is dead or is among that search's losses.
  const members = classes.flatMap(({ syntax }) => syntax.members);
  const named = namedFrom(entered, members);
  const callable = namedFrom(
    members.filter((member) => !isPrivate(member)),
    members,
  );
  const isInherited = (type: JvmClass): boolean =>
    classesOfActorCode(project).some((other) => other !== type && other.extends(type));
  // An actor that gets no message may never be asked for its handlers.
  const isStarted = (type: JvmClass, member: Node): boolean =>
    member.kind === "method" && RECEIVES.test(member.name) && isActorClass(type) && hasRun(type.syntax);
  return classes.flatMap((type) =>
    type.syntax.members.flatMap((member): Skipped | [] => {
      if (member.kind === "class" || ("name" in member && named.has(member.name))) return [];
      if (isPrivate(member) && "name" in member && !callable.has(member.name)) return [];
      const location = handlerIn(member, type);
      if (!location || hasRun(member) || isInherited(type) || isStarted(type, member)) return [];
      return { reason: "no search gets to these handlers, so they are not checked", location, part: true };
    }),
  );
}

function isPrivate(node: Node): boolean {
  return "modifiers" in node && node.modifiers.includes("private");
}

/** Every file of a module asks about the same entered functions. */
const mentions = new WeakMap<Node, string[]>();

function mentionsOf(node: Node): string[] {
  return remember(mentions, node, () => [...namesIn(node)]);
}

/** The names that the roots mention, or the members that they lead to. */
function namedFrom(roots: readonly Node[], members: readonly Node[]): Set<string> {
  const names = new Set(roots.flatMap((node) => (node.kind === "class" ? [] : mentionsOf(node))));
  for (const name of names)
    for (const member of members)
      if (member.kind === "method" && member.name === name) for (const next of mentionsOf(member)) names.add(next);
  return names;
}

function handlerIn(member: Node, type: JvmClass): Location | undefined {
  const isReceive = (node: Node, parents: readonly string[]): boolean =>
    node.kind === "method" &&
    node.body !== undefined &&
    RECEIVES.test(node.name) &&
    [...parents, lastName(node.result)].some((name) => OF_ACTORS.test(name));
  const inherited = type.lineage.filter(({ isLibrary }) => isLibrary).map(({ name }) => name);
  if (member.kind === "method" && isReceive(member, [...inherited, ...type.syntax.selfTypes.map(lastName)]))
    return member.nameSpan;
  let found: Location | undefined;
  walkSyntax(member, (node) => {
    const parents = node.kind === "class" ? node.parents.map((parent) => lastName(parent.type)) : [];
    if (node.kind === "class" && node.members.some((one) => isReceive(one, parents))) found ??= node.span;
    if (node.kind === "apply" && TAKES_HANDLER.test(pathOf(node.callee)?.slice(-2).join(".") ?? ""))
      found ??= node.callee.span;
    return !found;
  });
  return found;
}
