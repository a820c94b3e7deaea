/** Prints the syntax tree of Scala and Java on one line, with every grouping made plain. */

const list = (items, show, separator = ", ") => items.map((item) => show(item)).join(separator);
const optional = (before, part, show) => (part === undefined ? "" : before + show(part));
const brackets = (items, show) => (items?.length ? `[${list(items, show)}]` : "");
const flags = (...words) => list(words.flat().filter(Boolean), (word) => `${word} `, "");
const path = (names) => names.join(".").replace("_root_.scala.", "#");
const name = (text) => text.replace("`", "$");

export function showType(type) {
  if (type.union) return `(${list(type.union, showType, " | ")})`;
  return path(type.path) + brackets(type.args, showType) + (type.isSingleton ? ".type" : "");
}

function showParameter(one) {
  const type = optional(one.isByName ? ": => " : ": ", one.type, showType) + (one.isRepeated ? "*" : "");
  return flags(one.isImplicit && "implicit", one.field) + name(one.name) + type + optional(" = ", one.fallback, show);
}

const showList = (one) => `(${flags(one.isImplicit && "using")}${list(one.parameters, showParameter)})`;
const showArgument = (one) => (one.name ? `${one.name}: ` : "") + show(one.value) + (one.isSpread ? "*" : "");
const showArguments = (args) => `(${list(args, showArgument)})`;
const showParent = (one) => showType(one.type) + list(one.args, showArguments, "");
const showCase = (one) => `case ${showPattern(one.pattern)}${optional(" if ", one.guard, show)} => ${show(one.body)}`;
const showCases = (cases) => `{${list(cases, showCase, "; ")}}`;
const signature = (one) => one.name + brackets(one.typeParameters, String) + list(one.parameters ?? [], showList, "");
const label = (one) => (one.label ? `${one.label}: ` : "");

function showTemplate(one) {
  const self =
    one.selfName || one.selfTypes.length ? `${one.selfName ?? "this"}${brackets(one.selfTypes, showType)} => ` : "";
  const body = self || one.members.length ? ` {${self}${list(one.members, show, "; ")}}` : "";
  return (one.parents.length ? ` < ${list(one.parents, showParent)}` : "") + body;
}

function showConstant({ type, value }) {
  if (type === "string") return JSON.stringify(value);
  if (type === "char") return `'${JSON.stringify(value).slice(1, -1)}'`;
  return { null: "null", unit: "()", long: `${value}L`, float: `${value}f`, double: `${value}d` }[type] ?? `${value}`;
}

const PATTERNS = {
  wildcard: () => "_",
  bind: (one) => name(one.name) + (one.pattern.kind === "wildcard" ? "" : ` @ ${showPattern(one.pattern)}`),
  type: (one) => `:${showType(one.type)}`,
  value: (one) => `=${show(one.value)}`,
  extractor: (one) => `${path(one.path)}(${list(one.items, showPattern)}${optional(" ...", one.rest, showPattern)})`,
  alternatives: (one) => `(${list(one.items, showPattern, " | ")})`,
  unknown: (one) => `?(${one.names.join(" ")})`,
};

export const showPattern = (pattern) => PATTERNS[pattern.kind](pattern);

const jump = (one) => one.kind + optional(" ", one.value, show) + optional(" ", one.label, String);
const self = (one) => one.kind + (one.qualifier ? `[${one.qualifier}]` : "");

const MEMBERS = {
  class: (one) =>
    `${flags(one.isPartial && "partial", one.modifiers, one.form)}${signature(one)}${one.cases ? `<${one.cases}>` : ""}${showTemplate(one)}`,
  method: (one) =>
    `${flags(one.modifiers, one.isExtension && "extension", one.isCompact && "compact")}def ${signature(one)}${optional(": ", one.result, showType)}${optional(" = ", one.body, show)}`,
  variable: (one) =>
    `${flags(one.modifiers, one.isMutable ? "var" : "val")}${name(one.name)}${optional(": ", one.type, showType)}${optional(" = ", one.value, show)}`,
  destructuring: (one) =>
    `${flags(one.modifiers, one.isMutable ? "var" : "val")}${showPattern(one.pattern)} = ${show(one.value)}`,
  alias: (one) => `type ${signature(one)}${optional(" = ", one.type, showType)}`,
  import: (one) => {
    const names = one.names.map(({ name, alias }) => (name === alias ? name : `${name} as ${alias}`));
    return `import ${path(one.path)}{${[...names, ...(one.isWildcard ? ["*"] : [])].join(", ")}}`;
  },
  static: (one) => `static ${show(one.body)}`,
  constant: (one) => showConstant(one.constant),
  zero: () => "zero",
  name: (one) => name(one.name) + brackets(one.types, showType),
  this: self,
  super: self,
  select: (one) => `${show(one.target)}.${one.name}${brackets(one.types, showType)}`,
  apply: (one) => show(one.callee) + showArguments(one.args),
  binary: (one) => `(${show(one.left)} ${one.operator} ${show(one.right)})`,
  unary: (one) => `(${one.operator}${show(one.operand)})`,
  assign: (one) => `(${flags(one.givesOld && "old")}${show(one.target)} ${one.operator ?? ""}= ${show(one.value)})`,
  new: (one) =>
    one.anonymous
      ? `(new${showTemplate(one.anonymous)})`
      : `(${one.outer ? `${show(one.outer)}.` : ""}new ${showParent(one.parent)})`,
  array: (one) =>
    `array[${showType(one.element)}]${one.items ? `{${list(one.items, show)}}` : `(${list(one.sizes, show)})`}`,
  index: (one) => `${show(one.target)}[${show(one.index)}]`,
  tuple: (one) => `<${list(one.items, show)}>`,
  interpolation: (one) => `${one.prefix}<${list(one.parts, show, " ")}>`,
  lambda: (one) => `(${list(one.parameters, showParameter)} => ${show(one.body)})`,
  cases: (one) => showCases(one.cases),
  reference: (one) => `${optional("", one.target, show)}::${one.name}`,
  "class-of": (one) => `class[${showType(one.type)}]`,
  is: (one) => `(${show(one.value)} is ${showPattern(one.pattern)})`,
  cast: (one) => `(${show(one.value)}${one.isAscription ? ":" : " as"} ${showType(one.type)})`,
  block: (one) => `${label(one)}{${list(one.members, show, "; ")}}`,
  if: (one) => `(if ${show(one.test)} then ${show(one.consequent)}${optional(" else ", one.alternative, show)})`,
  match: (one) => `(${show(one.value)} match ${showCases(one.cases)})`,
  switch: (one) =>
    `(${flags(one.givesValue && "value", one.fallsThrough && "falling")}switch ${show(one.value)} ${showCases(one.cases)})`,
  loop: (one) =>
    `(${label(one)}${one.testsLast ? "until-not" : "while"}${optional(" ", one.test, show)}${brackets(one.update, show)} do ${show(one.body)})`,
  each: (one) => `(${label(one)}each ${showParameter(one.variable)} in ${show(one.items)} do ${show(one.body)})`,
  try: (one) => `(try ${show(one.body)} catch ${showCases(one.cases)}${optional(" finally ", one.finalizer, show)})`,
  throw: jump,
  yield: jump,
  return: jump,
  break: jump,
  continue: jump,
  assert: (one) => `assert ${show(one.test)}${optional(": ", one.message, show)}`,
  unparsed: (one) => `?(${one.names.join(" ")})`,
};

export function show(member) {
  return MEMBERS[member.kind](member);
}

export function showFile({ packages }) {
  const showPackage = ({ clauses, members }) =>
    list(clauses, (clause) => `package ${path(clause)}; `, "") + list(members, show, "; ");
  return list(packages, showPackage, " // ");
}

/** Every object in the tree that has a kind. */
export function* nodesOf(tree) {
  const pending = [tree];
  while (pending.length > 0) {
    const next = pending.pop();
    if (next.kind) yield next;
    for (const part of Object.values(next).reverse()) if (part && typeof part === "object") pending.push(part);
  }
}
