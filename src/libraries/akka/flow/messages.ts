/** What messages are called, and how much is known of their classes. */
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import { classOf } from "../../../flow/interpreter/tests.js";
import type { Token } from "../../../flow/tokens.js";
import { remember } from "../../../support/collections.js";
import { isCollection } from "../../jvm/flow/collections.js";

export interface MessageKind {
  readonly tag: string;
  readonly messageClass: string;
  readonly isExact: boolean;
  readonly isPrivate: boolean;
}

export function kindOf(flow: FlowInterpreter, token: Token): MessageKind {
  return remember(kinds, token, () => {
    const type = classOf(flow, token);
    const isPrivate = type !== undefined && (type.has("private") || type.isKind("Internal") || type.isKind("Signal"));
    return { ...describe(flow, token), isPrivate };
  });
}

const kinds = new WeakMap<Token, MessageKind>();

function describe(flow: FlowInterpreter, token: Token): Omit<MessageKind, "isPrivate"> {
  const { form } = token;
  const type = classOf(flow, token);
  if (form.kind === "external")
    return { tag: form.path.split(".").at(-1) ?? "", messageClass: form.path, isExact: true };
  if (form.kind === "constant" && typeof form.value === "string")
    return { tag: JSON.stringify(form.value), messageClass: JSON.stringify(form.value), isExact: true };
  if (!type || type.isAny)
    return { tag: isCollection(token) ? "a collection" : "a message", messageClass: "", isExact: false };
  const constant = form.kind === "instance" ? form.field?.name : undefined;
  const messageClass = `${type.qualified}${type.isObject ? "$" : ""}${constant ? `.${constant}` : ""}`;
  const isExact = form.kind !== "typed" || (type.isLeaf && !type.syntax.cases);
  const name =
    type.isLibrary && type.around.owner?.name === "Status"
      ? `Status.${type.name}`
      : constant && constant !== "INSTANCE"
        ? constant
        : type.name;
  return { tag: `${name}${wrappedIn(token)}`, messageClass, isExact };
}

/** A wrapper is told by what it wraps, since its handlers have a case for each. */
function wrappedIn({ form, parts }: Token): string {
  if (form.kind !== "record" || (form.type.isLibrary && form.type.name !== "Success")) return "";
  const inner = parts.flatMap(({ only }, index) => {
    const declared = form.type.components[index]?.type?.of;
    const type = only && (only.form.kind === "record" || only.form.kind === "instance") ? only.form.type : undefined;
    return type && type !== declared && !type.isKind("Option") ? type.name : [];
  });
  return inner.length === 1 ? `(${inner})` : "";
}
