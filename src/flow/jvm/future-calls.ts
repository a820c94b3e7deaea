/**
 * `map` and its kin call their function at once on a collection, and later on a future. Where the receiver is not known,
 * the code around the call may still show that it is a future.
 */
import type { JvmProject } from "../../ir/jvm/project.js";
import type { FileSyntax, TypeSyntax } from "../../ir/jvm/syntax.js";
import { lastName, type Node, pathOf, unwind, walkSyntax } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";

/** These give a future if and only if they are called on one. */
const TRANSFORMS = /^(map|flatMap|filter|withFilter|collect|recover|andThen|transform|zip)$/;
const OF_FUTURES = /^(onComplete|onSuccess|onFailure|pipeTo|mapTo|fallbackTo)$/;
const TAKE_FUTURES = /(^|\.)(Await\.(result|ready)|pipe|pipeToSelf)$/;

/** The expressions whose value may be that of this one. */
function resultsOf(node: Node | undefined): Node[] {
  if (!node) return [];
  switch (node.kind) {
    case "block":
      return resultsOf(node.members.at(-1));
    case "if":
      return [node.consequent, node.alternative].flatMap(resultsOf);
    case "match":
      return node.cases.flatMap(({ body }) => resultsOf(body));
    case "try":
      return [node.body, ...node.cases.map(({ body }) => body)].flatMap(resultsOf);
    default:
      return [node];
  }
}

function bodiesOf(code: Node | undefined): Node[] {
  return resultsOf(code).flatMap((one) =>
    one.kind === "lambda" ? [one.body] : one.kind === "cases" ? one.cases.map(({ body }) => body) : [],
  );
}

/** The places of the calls whose receiver must be a future. */
function findCalls({ packages }: FileSyntax): Set<string> {
  const calls = new Set<string>();
  const isFuture = (type: TypeSyntax | undefined): boolean => lastName(type) === "Future";
  const mark = (future: Node | undefined): void => {
    for (const node of resultsOf(future)) {
      const { callee, lists } = node.kind === "apply" ? unwind(node) : { callee: undefined, lists: [] };
      if (callee?.kind !== "select" || !TRANSFORMS.test(callee.name)) continue;
      calls.add(spanKey(node.span));
      mark(callee.target);
      if (callee.name === "flatMap") bodiesOf(lists[0]?.[0]?.value).forEach(mark);
    }
  };
  const visit = (node: Node): void => {
    if (node.kind === "method" && isFuture(node.result)) mark(node.body);
    else if ((node.kind === "variable" || node.kind === "cast") && isFuture(node.type)) mark(node.value);
    else if (node.kind === "select" && OF_FUTURES.test(node.name)) mark(node.target);
    else if (node.kind === "apply" && TAKE_FUTURES.test(pathOf(node.callee)?.join(".") ?? ""))
      mark(node.args[0]?.value);
  };
  for (const { members } of packages) for (const member of members) walkSyntax(member, visit);
  return calls;
}

const byFile = new WeakMap<FileSyntax, ReadonlySet<string>>();

/** Whether the call at a place, of a method with this name, has a future as its receiver. */
export function isCallOnFuture(project: JvmProject, call: Location, name: string): boolean {
  const syntax = TRANSFORMS.test(name) ? project.syntaxOf(call.file) : undefined;
  return syntax?.language === "scala" && remember(byFile, syntax, () => findCalls(syntax)).has(spanKey(call));
}

/** The effects of typed persistence have a `thenRun` too, which runs in the actor's turn. */
export function isEffectMethod({ sources }: JvmProject, file: string, name: string): boolean {
  return name === "thenRun" && (sources.get(file)?.text.includes("persistence.typed") ?? false);
}
