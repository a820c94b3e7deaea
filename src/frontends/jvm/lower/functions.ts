/** Lambdas, partial functions, method references and the bodies of methods. */

import { variable } from "../../../ir/builder.js";
import type { Atom, Procedure } from "../../../ir/ir.js";
import type { Method } from "../../../ir/jvm/members.js";
import { Mode } from "../../../ir/jvm/operations.js";
import type { Expression, Parameter } from "../../../ir/jvm/syntax.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { findNode } from "../../../ir/jvm/walk.js";
import { spanKey } from "../../../support/location.js";
import { allocate } from "./calls.js";
import { type Context, closure, primitive, UNIT } from "./context.js";
import { lower } from "./expressions.js";
import { lowerAlternatives, markMatching } from "./matches.js";
import { receiverOf, staticTerm } from "./names.js";
import { withTailCalls } from "./tail-calls.js";

/** A case of this many lines is a function of its own, so that it alone is given up if it is too hard to follow. */
const LONG_CASE = 5;

export function declareParameters(
  context: Context,
  parameters: readonly Parameter[],
  args: readonly Atom[],
  types: readonly (JvmType | undefined)[],
): void {
  for (const [index, { name, span, fallback, isByName, isRepeated, isImplicit }] of parameters.entries()) {
    const given = args[index] ?? UNIT;
    const type = isRepeated ? undefined : types[index];
    const byDefault = (): Atom =>
      fallback && isByName
        ? thunk(context, fallback)
        : context.coerce(lower(context, fallback as Expression), type, span);
    const value = fallback
      ? context.either(
          context.host({ name: "native", primitive: "isSame" }, [given, UNIT], span),
          byDefault,
          () => given,
          span,
        )
      : given;
    const form = isByName ? "thunk" : context.isJava ? "mutable" : "value";
    context.declare(name === "_" && isImplicit ? `_${index}` : name, value, span, { form, type, isImplicit });
  }
}

/** `body` stands in for the method's own, as that of a constructor does. */
export function lowerMethod(context: Context, method: Method, body?: (args: readonly Atom[]) => Atom): Procedure {
  const { syntax, parameters, parameterTypes: types } = method;
  const scope = method.owner ? context.scope : context.scope.inner(syntax.typeParameters);
  const holdsWide = (type: JvmType): boolean => type.isWide || type.args.some(holdsWide);
  const result = method.type && (method.type.scalar || holdsWide(method.type)) ? method.type : undefined;
  const info = { kind: "method", node: syntax, types, result: method.type } as const;
  const name = method.owner && body ? method.owner.name : method.name;
  const lowerBody = (args: readonly Atom[]): Atom => {
    declareParameters(context, parameters, args, types);
    if (body) return body(args);
    const code = syntax.body ?? { kind: "zero", span: syntax.span };
    const isUsed = !context.isJava && result?.scalar !== "Unit";
    const value = catchingReturns(context, code, () => lower(context, code, isUsed));
    if (isUsed && !scope.file.isLibrary && method.type?.args.at(-1)?.scalar === "Unit")
      context.perform({ name: "discards", type: method.type }, [value], syntax.span);
    return isUsed ? context.coerce(value, result, syntax.span) : UNIT;
  };
  return context.within(scope, () =>
    context.procedure(name, info, { exits: [], result }, (args) => withTailCalls(context, method, args, lowerBody)),
  );
}

/** In Scala a `return` in a lambda leaves the method around it, by an exception. */
function catchingReturns(context: Context, code: Expression, build: () => Atom): Atom {
  const { builder, frame, scope } = context;
  const { span } = code;
  if (context.isJava || scope.file.isLibrary || !findNode(code, ({ kind }) => kind === "return")) return build();
  frame.token = spanKey(span);
  const [result, error] = [builder.variable(), builder.variable()];
  const body = builder.block(() => context.assign(result, build(), span));
  const handler = builder.block(() => {
    const isOwn = context.host(
      { name: "native", primitive: "returnsFrom" },
      [variable(error), primitive(spanKey(span))],
      span,
    );
    builder.branch(
      isOwn,
      () => {},
      () => context.dynamic("rethrow", [variable(error)], span),
    );
    context.assign(result, context.send(variable(error), "value", undefined, span), span);
  });
  builder.add({ kind: "try", role: "finally", body, error, handler });
  return variable(result);
}

export function lowerLambda(context: Context, node: Expression & { kind: "lambda" }): Atom {
  const types = node.parameters.map(({ type }) => type && context.scope.type(type));
  return closure(
    context.procedure("a function", { kind: "lambda", node, types }, context.lambdaFrame, (args) => {
      declareParameters(context, node.parameters, args, types);
      return lower(context, node.body);
    }),
  );
}

export function thunk(context: Context, node: Expression): Atom {
  return closure(
    context.procedure("a block", { kind: "thunk", node, types: [] }, context.lambdaFrame, () => lower(context, node)),
  );
}

export function lowerCases(context: Context, node: Expression & { kind: "cases" }): Atom {
  const { cases, span } = node;
  const info = { kind: "cases", node, types: [undefined, undefined] } as const;
  return closure(
    context.procedure("a handler", info, context.lambdaFrame, ([value = UNIT, mode = UNIT]) => {
      markMatching(context, cases, value, span);
      return lowerAlternatives(context, cases, value, {
        otherwise: () => context.host({ name: "no-match", generator: node.generator }, [value, mode], span),
        before: () =>
          context.builder.branch(
            context.dynamic("===", [mode, primitive(Mode.test)], span),
            () => context.builder.return(primitive(true)),
            () => {},
          ),
        body: ({ body, span: place }) =>
          place.endLine - place.line < LONG_CASE || context.scope.file.isLibrary
            ? lower(context, body)
            : context.host({ name: "force" }, [thunk(context, body)], place, "a case"),
      });
    }),
  );
}

export function lowerReference(context: Context, node: Expression & { kind: "reference" }): Atom {
  const { target, name, span } = node;
  const term = staticTerm(context, target ?? { kind: "name", name, span });
  if (!target && term?.kind === "local") {
    const named: Expression = { kind: "name", name, span };
    const takesNone = (term.local.methods?.[0]?.parameters.length ?? 0) === 0;
    return takesNone
      ? lowerLambda(context, { kind: "lambda", parameters: [], body: named, span })
      : lower(context, named);
  }
  const lists = term?.kind === "member" && !target ? term.owner.methods.get(term.name)?.[0]?.lists : undefined;
  if (lists && lists.filter(({ isImplicit }) => !isImplicit).length > 1)
    return lower(context, { kind: "name", name, span });
  const info = { kind: "reference", node, types: [] } as const;
  const build = (call: (args: Atom) => Atom): Atom =>
    closure(context.procedure(name, info, context.lambdaFrame, ([args = UNIT]) => call(args), true));
  const type = target && term?.kind === "object" ? term.object.companionOf : undefined;
  if (name === "new" && type)
    return build((args) =>
      context.host(
        { name: "call-reference", method: "<init>", isUnbound: false },
        [allocate(context, type.type, node), args],
        span,
        type.name,
      ),
    );
  const isUnbound =
    context.isJava &&
    type !== undefined &&
    !type.lineage.some(({ companion }) => companion.methods.has(name)) &&
    !/^(values|valueOf)$/.test(name);
  return context.nested(() => {
    const receiver = target
      ? lower(context, target)
      : term?.kind === "member" || term?.kind === "imported"
        ? receiverOf(context, term, node)
        : context.dynamic("unknown", [], span, name);
    if (context.isJava && !isUnbound)
      context.perform(
        { name: "native", primitive: "refuseNull" },
        [receiver, primitive(`\`${name}\` is bound to null`)],
        span,
      );
    const kept = context.declare("receiver", isUnbound ? UNIT : receiver, span);
    const label =
      target?.kind === "name" ? `${target.name}.${name}` : target?.kind === "select" ? `${target.name}.${name}` : name;
    return build((args) =>
      context.host({ name: "call-reference", method: name, isUnbound }, [variable(kept.variable), args], span, label),
    );
  });
}
