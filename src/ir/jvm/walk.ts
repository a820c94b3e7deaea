/** Traversals of the syntax tree. */
import type { Argument, Case, Expression, Member, ParameterList, Pattern, TypeSyntax } from "./syntax.js";

export type Node = Member;

const valuesOf = (args: readonly Argument[]): Expression[] => args.map(({ value }) => value);
const some = (...nodes: readonly (Node | undefined)[]): Node[] => nodes.filter((node) => node !== undefined);
const fallbacks = (lists: readonly ParameterList[]): Node[] =>
  lists.flatMap(({ parameters }) => some(...parameters.map(({ fallback }) => fallback)));
const partsOf = (cases: readonly Case[]): Node[] =>
  cases.flatMap(({ pattern, guard, body }) => [...valuesIn(pattern), ...some(guard, body)]);

export function isExpression(member: Member): member is Expression {
  return !("modifiers" in member) && member.kind !== "import" && member.kind !== "static";
}

export function subpatterns(pattern: Pattern): Pattern[] {
  const inner =
    pattern.kind === "bind"
      ? [pattern.pattern]
      : pattern.kind === "extractor"
        ? [...pattern.items, ...(pattern.rest ? [pattern.rest] : [])]
        : pattern.kind === "alternatives"
          ? pattern.items
          : [];
  return [pattern, ...inner.flatMap(subpatterns)];
}

/** The stable names and the extractors that a pattern evaluates. */
function valuesIn(pattern: Pattern): Expression[] {
  return subpatterns(pattern).flatMap((one) =>
    one.kind === "value" ? one.value : one.kind === "extractor" ? pathExpression(one.path, one) : [],
  );
}

export function boundNames(pattern: Pattern): string[] {
  return subpatterns(pattern).flatMap((one) =>
    one.kind === "bind" ? one.name : one.kind === "unknown" ? one.names : [],
  );
}

export function pathExpression(path: readonly string[], { span }: Pick<Expression, "span">): Expression {
  const first: Expression = { kind: "name", name: path[0] ?? "", span };
  return path.slice(1).reduce((target: Expression, name) => ({ kind: "select", target, name, span }), first);
}

/** The names of `a.b.c`, if the expression is no more than that. */
export function pathOf(node: Expression): string[] | undefined {
  if (node.kind === "name") return [node.name];
  const before = node.kind === "select" ? pathOf(node.target) : undefined;
  return before && node.kind === "select" ? [...before, node.name] : undefined;
}

export function lastName(type: TypeSyntax | undefined): string {
  return type?.path.at(-1) ?? "";
}

/** What is called in `callee(a)(b)`, and its lists of arguments. */
export function unwind(node: Expression): { callee: Expression; lists: readonly (readonly Argument[])[] } {
  const lists: (readonly Argument[])[] = [];
  let callee = node;
  for (; callee.kind === "apply"; callee = callee.callee) lists.unshift(callee.args);
  return { callee, lists };
}

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "class":
      return [
        ...fallbacks(node.parameters),
        ...node.parents.flatMap(({ args }) => valuesOf(args.flat())),
        ...node.members,
      ];
    case "method":
      return [...fallbacks(node.parameters), ...some(node.body)];
    case "destructuring":
    case "is":
      return [node.value, ...valuesIn(node.pattern)];
    case "variable":
    case "cast":
    case "throw":
    case "yield":
    case "return":
      return some(node.value);
    case "static":
    case "lambda":
      return [node.body];
    case "select":
    case "reference":
      return some(node.target);
    case "apply":
      return [node.callee, ...valuesOf(node.args)];
    case "binary":
      return [node.left, node.right];
    case "unary":
      return [node.operand];
    case "assign":
      return [node.target, node.value];
    case "new":
      if (node.outer) return [node.outer, ...childrenOf({ ...node, outer: undefined })];
      return node.anonymous ? [node.anonymous] : valuesOf(node.parent.args.flat());
    case "array":
      return [...node.sizes, ...(node.items ?? [])];
    case "index":
      return [node.target, node.index];
    case "tuple":
      return node.items;
    case "interpolation":
      return node.parts;
    case "cases":
      return partsOf(node.cases);
    case "block":
      return node.members;
    case "if":
      return some(node.test, node.consequent, node.alternative);
    case "match":
    case "switch":
      return [node.value, ...partsOf(node.cases)];
    case "loop":
      return some(node.test, node.body, ...node.update);
    case "each":
      return [node.items, node.body];
    case "try":
      return some(node.body, ...partsOf(node.cases), node.finalizer);
    case "assert":
      return some(node.test, node.message);
    default:
      return [];
  }
}

/** Visits a node and all below it, in the order of the source. It leaves out what is below a node for which `visit` is false. */
export function walkSyntax(root: Node, visit: (node: Node) => unknown): void {
  for (const stack = [root]; stack.length > 0; ) {
    const node = stack.pop() as Node;
    if (visit(node) !== false) for (const child of childrenOf(node).toReversed()) stack.push(child);
  }
}

export function findNode(root: Node, test: (node: Node) => boolean): Node | undefined {
  let found: Node | undefined;
  walkSyntax(root, (node) => {
    if (!found && test(node)) found = node;
    return !found;
  });
  return found;
}

/** The unqualified names of values and classes that the code mentions. */
export function namesIn(root: Node): Set<string> {
  const names = new Set<string>();
  walkSyntax(root, (node) => {
    if (node.kind === "name" || node.kind === "reference") names.add(node.name);
    if (node.kind === "unparsed") for (const name of node.names) names.add(name);
    if (node.kind === "new") names.add(node.parent.type.path[0] ?? "");
    if (node.kind === "class") for (const { type } of node.parents) names.add(type.path[0] ?? "");
  });
  return names;
}
