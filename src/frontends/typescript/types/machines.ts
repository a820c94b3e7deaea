/** Finds the types that the source declares for an XState machine and for its promise logic. */
import { ts } from "ts-morph";
import { ANY, OPAQUE, type Type } from "../../../eval/heap/types.js";
import type { DeclaredTypes, MachinePart } from "../../../libraries/xstate/host.js";
import { remember } from "../../../support/collections.js";
import type { Location } from "../../../support/location.js";
import { promiseType } from "./algebra.js";
import { type Annotations, initializerOf } from "./annotations.js";
import { textOf } from "./names.js";
import { typeOfExpression } from "./values.js";

/** Where `setup` and `createMachine` have them among their type arguments. */
const POSITIONS = { setup: { events: 1, input: 8 }, createMachine: { events: 1, input: 7 } };

export class MachineAnnotations implements DeclaredTypes {
  private readonly promised = new Map<ts.Node, Type>();

  constructor(private readonly annotations: Annotations) {}

  asserted(span: Location): Type | undefined {
    const node = this.annotations.nodeAt(span);
    const context = node && this.annotations.contextOf(node);
    return context && this.annotations.reader.of(context);
  }

  ofMachine(call: Location, types: Location | undefined, part: MachinePart): Type | undefined {
    const partOf = (all: Type): Type | undefined =>
      all.parts.opaque || all.properties.has(part) ? all.property(part) : undefined;
    const whole = types && this.asserted(types);
    if (whole) return partOf(whole);
    const literal = types && this.annotations.nodeAt(types);
    const own = literal && ts.isObjectLiteralExpression(literal) ? initializerOf(literal, part) : undefined;
    if (own) return typeOfExpression(this.annotations.reader, own, "outermost");
    for (let node = this.annotations.nodeAt(call); node && ts.isCallExpression(node); ) {
      const callee = node.expression;
      const isChained = ts.isPropertyAccessExpression(callee);
      const positions =
        node === this.annotations.nodeAt(call) && !isChained ? POSITIONS.createMachine : POSITIONS.setup;
      const given = node.typeArguments?.[positions[part]];
      if (given) return this.annotations.reader.of(given);
      // A value such as `null!` has no place, so the syntax is all that there is.
      const [config] = node.arguments;
      const written = config && ts.isObjectLiteralExpression(config) ? initializerOf(config, "types") : undefined;
      if (written && !types) return partOf(typeOfExpression(this.annotations.reader, written, "all"));
      node = isChained ? callee.expression : undefined;
    }
    return undefined;
  }

  promisedAt(span: Location): Type {
    const node = this.annotations.nodeAt(span);
    if (!node || !ts.isCallExpression(node)) return ANY;
    return remember(this.promised, node, () => {
      const context = this.annotations.contextOf(node);
      const isNamed = context && ts.isTypeReferenceNode(context) && textOf(context.typeName) === "PromiseActorLogic";
      const [given] = node.typeArguments ?? (isNamed ? context.typeArguments : undefined) ?? [];
      if (given) return promiseType(() => this.annotations.readerAt(node).of(given));
      return context && !this.annotations.reader.of(context).parts.undeclared ? OPAQUE : ANY;
    });
  }
}
