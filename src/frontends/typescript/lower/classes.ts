/** Classes and enums. In a class, `extends` names the base class and `super` its prototype. */
import { ts } from "ts-morph";
import { variable } from "../../../ir/builder.js";
import type { Atom } from "../../../ir/ir.js";
import { constant, hasModifier, type Lowering, UNDEFINED, unwrap } from "./context.js";
import { lower, lowerKey } from "./expressions.js";
import { define, lowerFunction } from "./functions.js";
import { lowerStatements } from "./statements.js";

const Kind = ts.SyntaxKind;

const isStatic = (member: ts.Node): boolean =>
  hasModifier(member, Kind.StaticKeyword) || ts.isClassStaticBlockDeclaration(member);

const isDecorated = (node: ts.Node): boolean => ts.canHaveDecorators(node) && ts.getDecorators(node) !== undefined;

export function lowerClass(context: Lowering, node: ts.ClassLikeDeclaration, givenName = "class"): Atom {
  const name = node.name?.text ?? givenName;
  const heritage = node.heritageClauses?.find(({ token }) => token === Kind.ExtendsKeyword)?.types[0]?.expression;
  const base = heritage && lower(context, heritage);
  const span = context.origin(node);
  if (heritage) context.noteUse(node, unwrap(heritage), span);
  return context.scoped(() => {
    const self = context.declare(node.name?.text ?? "class", node);
    context.bindings.set(self, { isConstant: true });
    const parent = base && context.declare("super", node);
    if (base) context.declare("extends", node, base);
    if ([node, ...node.members.filter((member) => !ts.isPropertyDeclaration(member))].some(isDecorated))
      context.assume("a decorator leaves a class or a method as it is written", node);
    const code = lowerConstructor(context, node, name, base !== undefined);
    const made = context.compute("class", base ? [code, base] : [code], span, name);
    context.assign(self, made, node);
    if (base && parent) context.assign(parent, context.compute("get", [base, constant("prototype")], node), node);
    const prototype = context.compute("get", [made, constant("prototype")], node);
    const defineMethods = (owner: Atom, members: readonly ts.ClassElement[]): void => {
      for (const member of members) {
        if (!(ts.isMethodDeclaration(member) || ts.isAccessor(member)) || !member.body) continue;
        const key = lowerKey(context, member.name);
        const how = ts.isGetAccessor(member) ? "define-getter" : ts.isSetAccessor(member) ? "define-setter" : "define";
        context.perform(how, [owner, key, lowerFunction(context, member, context.label(member.name))], member);
      }
      context.perform("hide", [owner], node);
    };
    defineMethods(
      prototype,
      node.members.filter((member) => !isStatic(member)),
    );
    context.scoped(() => {
      const statics = node.members.filter(isStatic);
      context.declare("this", node, made);
      if (base) context.declare("super", node, base);
      defineMethods(made, statics);
      defineFields(context, statics);
    });
    return made;
  });
}

/** Where the first call of `super` ends, in the constructor of a class that has a base. */
function endOfSuper(node: ts.ConstructorDeclaration): number | undefined {
  if (!node.parent.heritageClauses?.some(({ token }) => token === Kind.ExtendsKeyword)) return undefined;
  const find = (inner: ts.Node): number | undefined =>
    ts.isCallExpression(inner) && inner.expression.kind === Kind.SuperKeyword
      ? inner.end
      : ts.forEachChild(inner, find);
  return find(node) ?? node.end;
}

export function precedesSuper(node: ts.Node): boolean {
  const around = ts.findAncestor(node, (above) => ts.isFunctionLike(above) || ts.isClassLike(above));
  return around !== undefined && ts.isConstructorDeclaration(around) && node.end < (endOfSuper(around) ?? 0);
}

function defineFields(context: Lowering, members: readonly ts.ClassElement[]): void {
  for (const member of members) {
    if (ts.isClassStaticBlockDeclaration(member))
      context.scoped(() => lowerStatements(context, member.body.statements));
    if (
      !ts.isPropertyDeclaration(member) ||
      hasModifier(member, Kind.DeclareKeyword) ||
      hasModifier(member, Kind.AbstractKeyword)
    )
      continue;
    const key = lowerKey(context, member.name);
    if (isDecorated(member)) {
      // A framework may set it, at any time.
      const initial = member.initializer ? [lower(context, member.initializer)] : [];
      const value = context.compute("unknown", initial, member, context.label(member.name));
      context.perform("define", [context.read("this", member), key, value], member);
      continue;
    }
    // In TypeScript the options of the compiler say whether such a field hides one that is there already.
    if (!member.initializer && /\.[cm]?tsx?$/.test(context.file)) {
      const self = context.read("this", member);
      context.when(
        context.compute("in", [key, self], member),
        () => {},
        () => context.perform("define", [self, key, UNDEFINED], member),
      );
      continue;
    }
    const value = member.initializer ? lower(context, member.initializer, context.label(member.name)) : UNDEFINED;
    context.perform("define", [context.read("this", member), key, value], member);
  }
}

function lowerConstructor(context: Lowering, node: ts.ClassLikeDeclaration, name: string, derived: boolean): Atom {
  const { builder, afterSuper } = context;
  const written = node.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
  // The fields are a procedure of their own, so that they do not see the constructor's parameters.
  const fields = define(context, builder.procedure(`fields of ${name}`, context.span(node), []), node, true, () =>
    defineFields(
      context,
      node.members.filter((member) => !isStatic(member)),
    ),
  );
  const initialize = (): void => {
    const self = context.read("this", node);
    context.ensure(self, "TypeError", `the class ${name} is called without new`, node);
    for (const parameter of written?.parameters ?? []) {
      if (!ts.isIdentifier(parameter.name) || !ts.getModifiers(parameter)?.length) continue;
      const field = parameter.name.text;
      context.perform("define", [self, constant(field), context.read(field, parameter)], parameter);
    }
    context.perform("invoke", [fields, self], node, name);
  };
  if (written) {
    context.afterSuper = initialize;
    const lacksSuper = endOfSuper(written) === written.end && !/\b(return|throw)\b/.test(written.getText());
    const refuse = (): void => context.ensure(UNDEFINED, "ReferenceError", `${name} does not call super`, written);
    const code = lowerFunction(context, written, name, lacksSuper ? refuse : derived ? undefined : initialize);
    context.afterSuper = afterSuper;
    return code;
  }
  const rest = builder.variable();
  return define(context, builder.procedure(name, context.span(node), [], rest), node, true, () => {
    if (derived) {
      const operands = [context.read("extends", node), context.read("this", node), variable(rest)];
      const operator = { kind: "dynamic", name: "initialize", label: "super", spread: true } as const;
      builder.emit(undefined, operator, operands, context.span(node));
    }
    initialize();
  });
}

export function lowerEnum(context: Lowering, node: ts.EnumDeclaration, object: Atom): void {
  context.scoped(() => {
    let previous = UNDEFINED;
    for (const member of node.members) {
      const key = lowerKey(context, member.name);
      const next = (): Atom =>
        previous === UNDEFINED ? constant(0) : context.compute("+", [previous, constant(1)], member);
      const value = member.initializer ? lower(context, member.initializer) : next();
      context.perform("define", [object, key, value], member);
      const isNumber = context.compute("===", [context.compute("typeof", [value], member), constant("number")], member);
      context.when(isNumber, () => context.perform("define", [object, value, key], member));
      if (ts.isIdentifier(member.name)) context.declare(member.name.text, member, value);
      previous = value;
    }
  });
}
