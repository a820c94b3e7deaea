import { block, deeper, form, freshName, namesOf, type Scope, type Signature, type Type } from "./scope.js";

export function expression(scope: Scope, type: Type): string {
  const { dice } = scope;
  const names = namesOf(scope, type);
  const reuse = type === "actor" ? 88 : 50;
  if (names.length > 0 && dice.percent(scope.depth > 0 ? reuse : Math.max(reuse, 70))) return dice.pick(names);
  if (scope.depth <= 0) return simplest(scope, type);

  const inner = deeper(scope);
  const of = (wanted: Type) => expression(inner, wanted);
  switch (type) {
    case "integer":
      return integer(inner);
    case "actor":
      return dice.weighted(
        [3, () => create(inner)],
        [1, () => `(spawn ${of("integer")})`],
        [names.length > 1 && 2, () => `(if ${condition(inner)} ${dice.pick(names)} ${dice.pick(names)})`],
        [names.length > 1 && 1, () => `(cadr (list ${dice.pick(names)} ${dice.pick(names)}))`],
      );
    case "list":
      return dice.weighted(
        [4, () => `(cons ${of("integer")} ${of("list")})`],
        [2, () => `(rest-of ${of("list")})`],
        [1, () => `(reverse ${of("list")})`],
        [1, () => `(append ${of("list")} (list ${of("integer")}))`],
      );
    case "vector":
      return dice.percent(50) ? `(vector ${of("integer")} 0)` : `(make-vector 2 ${of("integer")})`;
    case "function": {
      const name = freshName(scope, "x");
      const body = deeper(scope, { name, type: "integer" });
      return dice.weighted(
        [2, () => `(lambda (${name}) ${integer(body)})`],
        [2, () => `(adder ${of("integer")})`],
        [names.length > 0 && 3, () => `(lambda (${name}) (+ 1 (${dice.pick(names)} ${name})))`],
      );
    }
    case "action":
      // It may be stored and run by any handler but the last tag's, so it sends only that tag.
      return block("lambda ()", statement({ ...inner, tags: scope.plan.tags.slice(-1), inActor: true }));
  }
}

function simplest(scope: Scope, type: Type): string {
  const { dice } = scope;
  const actors = namesOf(scope, "actor");
  switch (type) {
    case "integer":
      return String(dice.below(3));
    case "actor":
      return actors.length > 0 ? dice.pick(actors) : "(spawn 0)";
    case "list":
      return dice.pick(["'()", "'(1)", "(list 2 0)"]);
    case "vector":
      return "(vector 0 1)";
    case "function":
      return dice.pick(["abs", "(adder 1)"]);
    case "action":
      return "(lambda () #t)";
  }
}

function integer(scope: Scope): string {
  const { dice, plan } = scope;
  const of = (type: Type) => expression(scope, type);
  const has = (type: Type) => namesOf(scope, type).length > 0;
  const known = (type: Type) => dice.pick(namesOf(scope, type));
  const risky = plan.typeFaults && 1;
  return dice.weighted(
    [8, () => String(dice.below(4))],
    [has("integer") && 8, () => `(+ ${known("integer")} 1)`],
    [3, () => form(dice.pick(["+", "-", "min", "max"]), of("integer"), of("integer"))],
    [2, () => form(dice.pick(["modulo", "remainder", "quotient"]), of("integer"), "2")],
    [1, () => `(* ${dice.pick(["-1", "0"])} ${of("integer")})`],
    [1, () => `(if ${condition(deeper(scope))} ${of("integer")} ${of("integer")})`],
    [1, () => `(count-to ${dice.pick(["2", "3", "40"])})`],
    [has("list") && 6, () => form(dice.pick(["length", "sum", "first-or-zero"]), known("list"))],
    [has("vector") && 8, () => `(vector-ref ${known("vector")} ${dice.below(2)})`],
    [has("function") && 8, () => form(known("function"), of("integer"))],
    [plan.mutation && 1, () => "(next-ticket!)"],
    [plan.inputs && 2, () => "(random 2)"],
    [plan.inputs && plan.unbounded && 4, () => dice.pick(["(read-int)", "(int-top)"])],
    [risky, () => `(quotient 2 ${of("integer")})`],
    [risky, () => `(car ${of("list")})`],
    [risky, () => `(vector-ref ${of("vector")} ${of("integer")})`],
  );
}

function condition(scope: Scope): string {
  const { dice, plan } = scope;
  const inner = deeper(scope);
  const integers = namesOf(scope, "integer");
  const actors = namesOf(scope, "actor");
  const lists = namesOf(scope, "list");
  const subject = () => (integers.length > 0 && dice.percent(60) ? dice.pick(integers) : integer(inner));
  const nests = scope.depth > 0;
  return dice.weighted(
    [8, () => `(= ${subject()} ${dice.below(4)})`],
    [4, () => form(dice.pick(["<", ">", "<=", ">=", "="]), subject(), expression(inner, "integer"))],
    [1, () => form(dice.pick(["even?", "odd?", "zero?"]), subject())],
    // Far enough out that an analyzer has to widen before it gets there.
    [plan.unbounded && 4, () => form(dice.pick(["=", ">"]), subject(), String(4 + dice.below(9)))],
    [actors.length > 1 && 2, () => `(eq? ${dice.pick(actors)} ${dice.pick(actors)})`],
    [lists.length > 0 && 2, () => form(dice.pick(["null?", "pair?"]), dice.pick(lists))],
    [lists.length > 0 && 1, () => `(equal? ${dice.pick(lists)} ${expression(inner, "list")})`],
    [plan.inputs && 2, () => "(bool-top)"],
    [nests && 2, () => form(dice.pick(["and", "or"]), condition(inner), condition(inner))],
    [nests && 1, () => `(not ${condition(inner)})`],
  );
}

const argumentsFor = (scope: Scope, { parameters }: Signature) => parameters.map(({ type }) => expression(scope, type));

export function create(scope: Scope, behavior = scope.dice.pick(scope.plan.behaviors)): string {
  return form("create", behavior.name, ...argumentsFor(scope, behavior));
}

export function become(scope: Scope, behavior = scope.dice.pick(scope.plan.behaviors)): string {
  return form("become", behavior.name, ...argumentsFor(scope, behavior));
}

export function send(scope: Scope, target = expression(scope, "actor")): string {
  const tag = scope.dice.pick(scope.tags);
  return form("send", target, tag.name, ...argumentsFor(scope, tag));
}

export const guardedError = (scope: Scope) => `(if ${condition(scope)} (error "check failed"))`;

function typeFault(scope: Scope): string {
  const { dice, plan } = scope;
  const tag = dice.pick(plan.tags);
  const behavior = dice.pick(plan.behaviors);
  const oneTooMany = (signature: Signature) => [...argumentsFor(scope, signature), "0"];
  const fault = dice.weighted(
    [2, () => send({ ...scope, tags: plan.tags }, dice.pick(["'nobody", "7", "#f"]))],
    [2, () => form("send", expression(scope, "actor"), tag.name, ...oneTooMany(tag))],
    [1, () => form("create", behavior.name, ...oneTooMany(behavior))],
    [scope.inActor && 1, () => form("become", behavior.name, ...oneTooMany(behavior))],
    [1, () => form(expression(scope, "function"), "1", "2")],
    [1, () => form(expression(scope, "integer"))],
    [1, () => `(+ 1 ${expression(scope, dice.pick(["actor", "list"] as const))})`],
  );
  return block(`if ${condition(scope)}`, fault);
}

function binding(scope: Scope): string {
  const { dice, plan } = scope;
  const type = dice.pick<Type>(["integer", "integer", "actor", "actor", "vector", "function", "list"]);
  const name = freshName(scope, "local");
  const value = type === "actor" ? create(deeper(scope)) : expression(scope, type);
  const inner = deeper(scope, { name, type, assignable: plan.mutation });
  const use = () => {
    if (type === "actor" && scope.tags.length > 0) return send(inner, name);
    return type === "vector" ? `(vector-set! ${name} 0 ${expression(inner, "integer")})` : statement(inner);
  };
  const head = dice.pick(["let", "let", "let*", "letrec", "define"]);
  if (head === "define") return block("let ()", `(define ${name} ${value})`, use(), statement(inner));
  return block(`${head} ((${name} ${value}))`, use(), statement(inner));
}

function branch(scope: Scope): string {
  const test = () => condition(scope);
  const arm = () => statement(deeper(scope));
  return scope.dice.weighted(
    [4, () => block(`if ${test()}`, arm(), arm())],
    [2, () => block(`if ${test()}`, arm())],
    [1, () => block("cond", block(test(), arm()), block(test(), arm()), block("else", arm()))],
    [1, () => block(`case ${integer(deeper(scope))}`, block("(0 2)", arm()), block("else", arm()))],
  );
}

function countedLoop(scope: Scope): string {
  const name = freshName(scope, "i");
  const body = statement({ ...deeper(scope, { name, type: "integer" }), depth: 0 });
  if (scope.dice.percent(30)) return block(`do ((${name} 0 (+ ${name} 1))) ((= ${name} 2))`, body);
  return block(`let again ((${name} 0))`, block(`if (< ${name} 2)`, block("begin", body, `(again (+ ${name} 1))`)));
}

/** A statement that may never finish, or that lets an exchange go on forever. */
export function endless(scope: Scope): string {
  const { dice, plan } = scope;
  const name = freshName(scope, "k");
  const free = { ...scope, tags: plan.tags, depth: 1 };
  const loop = (type: Type, start: string, step: string, body: (inner: Scope) => string[]) => {
    const inner = { ...free, variables: [{ name, type }, { name, type }, ...scope.variables] };
    return block(`let forever ((${name} ${start}))`, ...body(inner), `(forever ${step})`);
  };
  const sendOrCheck = (inner: Scope) => (plan.errors ? [send(inner), guardedError(inner)] : [send(inner)]);
  const whilePositive = block("begin", send(free), `(drain (- ${name} 1))`);
  return dice.weighted(
    [scope.inActor && 20, () => send(free)],
    [3, () => block("let flood ()", send(free), "(flood)")],
    [2, () => block("let flood ()", send(free), send(free), "(flood)")],
    [3, () => loop("integer", "0", `(+ ${name} 1)`, sendOrCheck)],
    [2, () => loop("integer", "0", `(+ ${name} 1)`, (inner) => [send(inner, create(inner))])],
    [1, () => loop("actor", expression(free, "actor"), `(spawn 1)`, sendOrCheck)],
    [2, () => loop("list", "'()", `(cons 1 ${name})`, sendOrCheck)],
    [2, () => loop("function", "abs", `(lambda (x) (+ 1 (${name} x)))`, sendOrCheck)],
    [2, () => block(`let drain ((${name} (read-int)))`, block(`if (> ${name} 0)`, whilePositive))],
    [2, () => block("let descend ()", "(if (bool-top) (descend))", send(free))],
    [1, () => block("let descend ()", send(free), "(+ 1 (descend))")],
    [1, () => dice.pick(["(spin)", "(sink 0)", "(count-to -1)"])],
  );
}

export function statement(scope: Scope): string {
  const { dice, plan, inActor } = scope;
  const sends = scope.tags.length > 0;
  const nests = scope.depth > 0;
  const actions = namesOf(scope, "action");
  const vectors = namesOf(scope, "vector");
  const assignable = scope.variables.filter((variable) => variable.assignable && variable.type !== "action");
  const of = (type: Type) => expression(scope, type);
  const assign = () => {
    const { name, type } = dice.pick(assignable);
    // A function that could reach itself through the variable would recurse forever.
    return `(set! ${name} ${type === "function" ? "(adder 2)" : of(type)})`;
  };
  return dice.weighted(
    [sends && 12, () => send(scope)],
    [inActor && 9, () => become(scope)],
    [plan.errors && (inActor ? 7 : 1), () => guardedError(scope)],
    [plan.typeFaults && nests && 4, () => typeFault(deeper(scope))],
    [plan.terminates && inActor && 5, () => "(terminate)"],
    [plan.terminates && inActor && sends && 3, () => block("begin", send(scope), "(terminate)")],
    [sends && inActor && actions.length > 0 && 12, () => form(dice.pick(actions))],
    [sends && scope.mayRelay && 2, () => `(relay ${of("actor")} ${of("integer")})`],
    [assignable.length > 0 && 7, assign],
    [vectors.length > 0 && 6, () => `(vector-set! ${dice.pick(vectors)} ${dice.below(2)} ${of("integer")})`],
    [nests && 5, () => branch(scope)],
    [nests && 3, () => binding(scope)],
    [nests && 1, () => countedLoop(scope)],
    [nests && plan.unbounded && inActor && 5, () => endless(scope)],
    [1, () => `(display ${of("integer")})`],
  );
}
