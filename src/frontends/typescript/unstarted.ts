/** Finds the handlers that no system has run, so that they do not pass as clean. */
import { ts } from "ts-morph";
import type { Library } from "../../libraries/classes/library.js";
import { Logic, SECTIONS } from "../../libraries/xstate/logic.js";
import type { Skipped } from "../../model/losses.js";
import { spanKey } from "../../support/location.js";
import type { ProjectHost } from "./host.js";
import { hasModifier, type Use, unwrap } from "./lower/context.js";
import { specifierOf, textOf } from "./types/names.js";

const MAKES_LOGIC = /^from(Promise|Callback|Transition|Observable|EventObservable)$/;
const UNCHECKED = "so its handlers are not checked";

/** `isSettled` holds for the definitions that some system has dealt with, or that have been reported already. */
export function findUnstarted(
  host: ProjectHost,
  files: readonly string[],
  isSettled: (use: Use) => boolean,
): Skipped[] {
  // Logic that a machine names is part of that machine, whether or not any of its runs gets to it.
  const machines = [...host.definitions.values()].filter((value) => value instanceof Logic);
  const named = new Set(machines.flatMap(({ children }) => children.flatMap(({ places }) => places)));
  const uses = files.flatMap((file) => host.project.lowered(file)?.uses ?? []);
  return uses.flatMap((use) => {
    const place = spanKey(use.span);
    // A run may well make an instance under such a base, but it cannot know the handlers.
    const base = ts.isClassLike(use.node) ? libraryBaseOf(host, use.node) : undefined;
    const isUnmapped = base !== undefined && base.name !== base.library.actor;
    if ((isSettled(use) && !isUnmapped) || named.has(place) || host.skipped.has(place)) return [];
    const reason = ts.isClassLike(use.node) ? whyClass(host, use.node, uses) : whyCall(host, use, use.node);
    return reason ? [{ reason, location: use.span, part: true }] : [];
  });
}

function whyCall(host: ProjectHost, { span, imported, name }: Use, node: ts.CallExpression): string | undefined {
  const origin = imported && host.modules.libraryExport(span.file, imported);
  if (origin?.library === "nact" && origin.name.startsWith("spawn"))
    return `no run gets to this ${origin.name}, ${UNCHECKED}`;
  if (origin?.library === "xstate" && MAKES_LOGIC.test(origin.name))
    return isPartOfMachine(host, node) ? undefined : `no machine that was read starts this logic, ${UNCHECKED}`;
  const given = name === "provide" && node.arguments[0] ? unwrap(node.arguments[0]) : undefined;
  const sections = given && ts.isObjectLiteralExpression(given) ? given.properties : [];
  return sections.some((one) => SECTIONS.some((section) => section === textOf(one.name)))
    ? "no way was found to evaluate this provide, so its implementations are not checked"
    : undefined;
}

/** It is written in the definition of a machine, or its variable is used in one, or by other logic. */
function isPartOfMachine(host: ProjectHost, node: ts.Node): boolean {
  const isDefinition = (one: ts.Node): boolean =>
    ts.isCallExpression(one) && /\b(setup|createMachine|provide|extend)$/.test(one.expression.getText().slice(-20));
  if (ts.findAncestor(node, isDefinition)) return true;
  const holder = ts.findAncestor(node, (one) => ts.isVariableDeclaration(one) || ts.isFunctionDeclaration(one));
  const name = textOf((holder as ts.NamedDeclaration | undefined)?.name);
  const mentions = (one: ts.Node): boolean =>
    ts.isIdentifier(one) ? one.text === name : ts.forEachChild(one, mentions) === true;
  const files = host.files.filter((file) => name && !host.tests.has(file) && host.project.textOf(file).includes(name));
  const uses = files.flatMap((file) => host.project.lowered(file)?.uses ?? []);
  return uses.some(({ node: call }) => isDefinition(call) && mentions(call));
}

function whyClass(host: ProjectHost, node: ts.ClassLikeDeclaration, uses: readonly Use[]): string | undefined {
  const base = libraryBaseOf(host, node);
  if (!base) return undefined;
  const { library, name, isDirect } = base;
  if (name !== library.actor || !isDirect) {
    const handlers = [library.receive, library.hooks?.start, library.hooks?.stop];
    const isActor =
      name.endsWith(library.actor) || node.members.some((one) => handlers.includes(textOf(one.name) ?? ""));
    const how = isDirect ? `${name}, which the config does not map` : `what a function makes of ${name}`;
    return isActor ? `this class extends ${how}, ${UNCHECKED}` : undefined;
  }
  const isExtended = uses.some((use) => ts.isClassLike(use.node) && use.name === node.name?.text);
  const isUnused = hasModifier(node, ts.SyntaxKind.AbstractKeyword) && !isExtended;
  return isUnused ? `no class that was read extends this abstract one, ${UNCHECKED}` : undefined;
}

interface Base {
  readonly library: Library;
  readonly name: string;
  /** No mixin stands between. */
  readonly isDirect: boolean;
}

/** The export of a library of classes that a class descends from. */
function libraryBaseOf(host: ProjectHost, node: ts.ClassLikeDeclaration, seen: ts.Node[] = []): Base | undefined {
  const { project, modules, declarations } = host;
  const file = node.getSourceFile().fileName;
  const follow = (given: ts.Expression): Base | undefined => {
    const expression = unwrap(given);
    if (ts.isCallExpression(expression)) {
      const inner = expression.arguments.map(follow).find(Boolean);
      return inner && { ...inner, isDirect: false };
    }
    const [found] = declarations.reader.names.find(expression, "value");
    if (found && ts.isClassLike(found) && !project.libraries.isLibrary(found.getSourceFile().fileName))
      return seen.includes(found) ? undefined : libraryBaseOf(host, found, [...seen, node]);
    const use = project.lowered(file)?.uses.find((one) => one.node === node);
    const imported = use?.imported ?? importOf(found);
    const origin = imported && modules.libraryExport(file, imported);
    if (typeof origin?.library === "object") return { library: origin.library, name: origin.name, isDirect: true };
    // A base may come from another file in the folder of the library.
    const source = imported && project.resolve(file, imported.specifier);
    const library = source ? project.libraries.holding(source) : undefined;
    return imported && library && { library, name: imported.name, isDirect: true };
  };
  const clause = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  return clause?.types[0] && follow(clause.types[0].expression);
}

function importOf(node: ts.Node | undefined): Use["imported"] {
  if (!node || !ts.isImportSpecifier(node)) return undefined;
  return { specifier: textOf(specifierOf(node)) ?? "", name: (node.propertyName ?? node.name).text };
}
