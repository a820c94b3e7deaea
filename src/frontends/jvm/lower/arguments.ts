/** The arguments of a call, and what the machine needs to know of how they are written. */

import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { type Feature, Method } from "../../../ir/jvm/members.js";
import type { Signature } from "../../../ir/jvm/operations.js";
import type { Argument, Expression } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { typeOf } from "../names/inference.js";
import { projectOf } from "../names/resolution.js";
import type { Context } from "./context.js";
import { lower } from "./expressions.js";
import { thunk } from "./functions.js";
import { implicitLocals, localValue } from "./names.js";

export type Lists = readonly (readonly Argument[])[];

export interface Written {
  readonly node: Expression;
  readonly lists: Lists;
  readonly types?: readonly JvmType[];
  readonly receiver?: () => JvmType | undefined;
}

/** Most calls never ask for a declared type. The library model is loosely typed, and so has none. */
export function lazyTypeOf({ scope }: Context, node: Expression): () => JvmType | undefined {
  let found: [JvmType | undefined] | undefined;
  return () => {
    found ??= [scope.file.isLibrary ? undefined : typeOf(node, scope)];
    return found[0];
  };
}

export function lowerArguments(
  context: Context,
  { lists, types, node, receiver }: Written,
  name: string,
  features?: readonly Feature[],
): { signature: Signature; operands: Atom[] } {
  const { scope, isJava } = context;
  const { takesByName, takesImplicits } = projectOf(scope).directory;
  const methods = features?.filter((feature) => feature instanceof Method);
  const isByName = (list: number, index: number, given: string | undefined): boolean =>
    methods?.some(({ syntax }) => {
      const parameters = syntax.parameters[list]?.parameters ?? [];
      return (given ? parameters.find((one) => one.name === given) : parameters[index])?.isByName;
    }) ?? takesByName.has(name);
  const operands = lists.flatMap((args, list) =>
    args.map(({ value, name: given }, index) =>
      !isJava && isByName(list, index, given) && !isInert(context, value)
        ? thunk(context, value)
        : lower(context, value),
    ),
  );
  const all = lists.flat();
  const spread = all.findIndex(({ isSpread }) => isSpread);
  const declared = new Map<number, JvmType | undefined>();
  const signature: Signature = {
    lists: lists.map(({ length }) => length),
    names: all.some((arg) => arg.name) ? all.map((arg) => arg.name) : undefined,
    spread: spread < 0 ? undefined : spread,
    types,
    receiver,
    declared(index) {
      const arg = all[index];
      if (!declared.has(index)) declared.set(index, arg && typeOf(arg.value, scope));
      return declared.get(index);
    },
    isJava,
    scope,
  };
  const wantsImplicits =
    methods?.some(({ syntax }) => syntax.parameters.at(-1)?.isImplicit) ?? takesImplicits.has(name);
  if (!wantsImplicits || isJava) return { signature, operands };
  const locals = implicitLocals(scope);
  const values = locals.map((local) => localValue(context, local, node.span));
  return {
    signature: { ...signature, implicits: { scope, locals } },
    operands: [...operands, ...values, variable(context.self)],
  };
}

/** Evaluating it early, or more than once, makes no difference. */
function isInert(context: Context, node: Expression): boolean {
  const term = node.kind === "name" ? context.scope.term(node.name) : undefined;
  return (
    ["constant", "lambda", "cases"].includes(node.kind) ||
    (term?.kind === "local" && term.local.form === "value" && !term.local.methods)
  );
}
