// Random systems in which several alike clients contend for a few servers, in λα and in Rebeca. Their code is plain,
// and their outcomes hang on the order of messages, which is what a reduction could get wrong.

import fc from "fast-check";
import { Dice } from "./lambda/scope.js";

type Who = "self" | "arg" | "peer" | "hub";

type Action =
  | { kind: "send"; to: Who; tag: number; about: Who }
  | { kind: "set"; value: number }
  | { kind: "count" | "keep" | "fail" | "stop" | "write" | "read" }
  | { kind: "spawn"; tag: number }
  | { kind: "if"; test: "same" | "choice" | number; yes: Action[]; no: Action[] };

const TAGS = [0, 1, 2, 3];
/** The hub, another server, the clients, and what a client may create. */
const ROLES = ["Hub", "Aide", "Client", "Child"];
const [HUB, AIDE, CLIENT, CHILD] = [0, 1, 2, 3];

function makePlan(seed: number) {
  const dice = new Dice(seed);
  const [stops, spawns, shares, cycles] = [40, 25, 20, 30].map((chance) => dice.percent(chance));
  const who = (...more: Who[]) => dice.pick<Who>(["self", "arg", "peer", "hub", ...more]);
  const actions = (role: number, tag: number, depth: number): Action[] =>
    Array.from({ length: 1 + dice.below(2) }, () => {
      const later = tag + 1 + dice.below(Math.max(1, TAGS.length - 1 - tag));
      const maySend = tag < TAGS.length - 1;
      return dice.weighted<Action>(
        [maySend && 6, () => ({ kind: "send", to: who("arg"), tag: later, about: who("self") })],
        [2, () => ({ kind: "set", value: dice.below(3) })],
        [2, () => ({ kind: "count" })],
        [1, () => ({ kind: "keep" })],
        [depth > 0 && 3, () => ({ kind: "fail" })],
        [stops && 1, () => ({ kind: "stop" })],
        [shares && 2, () => ({ kind: dice.pick(["write", "read"]) })],
        [spawns && maySend && role === CLIENT && 2, () => ({ kind: "spawn", tag: later })],
        [
          depth < 2 && 5 - 2 * depth,
          () => ({
            kind: "if",
            test: dice.pick([1, 2, 1, 2, 0, "same", "same", "choice"]),
            yes: actions(role, tag, depth + 1),
            no: dice.percent(50) ? [{ kind: "count" }] : actions(role, tag, 2).filter(({ kind }) => kind !== "fail"),
          }),
        ],
      );
    });
  return {
    handlers: ROLES.map((_, role) => TAGS.map((tag) => actions(role, tag, 0))),
    clients: 2 + dice.below(2),
    first: dice.below(2),
    /** The aide is told something too, after the clients. */
    closing: dice.percent(40) ? 1 + dice.below(3) : undefined,
    /** One actor is busy for ever, alone or with a server. */
    ticker: cycles ? dice.pick<Who>(["self", "peer"]) : undefined,
    island: dice.percent(35),
    sizes: ROLES.map(() => 2 + dice.below(5)),
    watched: dice.percent(60) ? [dice.below(3), dice.below(3)] : undefined,
  };
}

type Plan = ReturnType<typeof makePlan>;

function lambdaOf(plan: Plan, clients: string): string {
  const render = (role: number, action: Action): string => {
    const all = (actions: Action[]) => `(begin #t ${actions.map((inner) => render(role, inner)).join("\n      ")})`;
    const become = (state: string, peer = "peer") => `(become ${ROLES[role]} ${state} ${peer} home)`;
    const name = (who: Who) => ({ self: "self", arg: "arg", peer: "(or peer self)", hub: "(or home self)" })[who];
    switch (action.kind) {
      case "send":
        return `(send ${name(action.to)} m${action.tag} ${name(action.about)})`;
      case "set":
        return become(String(action.value));
      case "count":
        return become("(modulo (+ state 1) 3)");
      case "keep":
        return become("state", "arg");
      case "fail":
        return "(error)";
      case "stop":
        return "(terminate)";
      case "write":
        return "(set! board state)";
      case "read":
        return become("board");
      case "spawn":
        return `(send (create Child 0 self home) m${action.tag} arg)`;
      case "if": {
        const { test } = action;
        const asked = test === "same" ? "(eq? arg peer)" : test === "choice" ? "(bool-top)" : `(= state ${test})`;
        return `(if ${asked} ${all(action.yes)} ${all(action.no)})`;
      }
    }
  };
  const behaviors = plan.handlers.map((handlers, role) => {
    const clauses = handlers.map(
      (actions, tag) => `(m${tag} (arg) ${actions.map((it) => render(role, it)).join("\n    ")})`,
    );
    return `(define ${ROLES[role]} (actor (state peer home)\n  (tick (arg) (send arg tick self))\n  ${clauses.join("\n  ")}))`;
  });
  return [
    "(define board 0)",
    ...behaviors,
    "(define hub (create Hub 0 #f #f))",
    "(define aide (create Aide 0 hub hub))",
    plan.ticker ? `(let ((it (create Child 0 #f #f))) (send it tick ${plan.ticker === "self" ? "it" : "aide"}))` : "",
    plan.island ? "(let ((it (create Aide 0 #f #f))) (send it m1 it) (send it m2 it))" : "",
    `(define (admit n) (if (> n 0) (begin (send (create Client 0 aide hub) m${plan.first} hub) (admit (- n 1)))))`,
    `(admit ${clients})`,
    plan.closing ? `(send aide m${plan.closing} hub)` : "",
  ].join("\n");
}

function rebecaOf(plan: Plan) {
  const render = (action: Action): string => {
    const all = (actions: Action[]) => `{ ${actions.map(render).join("\n      ")} }`;
    const name = (who: Who) => (who === "hub" ? "home" : who);
    switch (action.kind) {
      case "send":
        return `${name(action.to)}.m${action.tag}(${name(action.about)});`;
      case "set":
        return `state = ${action.value};`;
      case "keep":
        return "peer = arg;";
      case "fail":
        return "assertion(state == 1);";
      case "spawn":
        return `{ Node made = new Node(home):(${CHILD}, self, -1); made.m${action.tag}(arg); }`;
      case "if": {
        const { test } = action;
        const asked = test === "same" ? "arg == peer" : test === "choice" ? "?(true, false)" : `state == ${test}`;
        return `if (${asked}) ${all(action.yes)} else ${all(action.no)}`;
      }
      default:
        return "state = (state + 1) % 3;";
    }
  };
  const servers = TAGS.map((tag) => {
    const cases = plan.handlers.map((own, role) => `if (role == ${role}) { ${own[tag].map(render).join("\n    ")} }`);
    return `  msgsrv m${tag}(Node arg) {\n    ${cases.join("\n    ")}\n  }`;
  });
  const instances = [
    `Node hub(hub):(${HUB}, hub, -1);`,
    `Node aide(hub):(${AIDE}, hub, ${plan.closing ?? -1});`,
    ...Array.from({ length: plan.clients }, (_, n) => `Node client${n}(hub):(${CLIENT}, aide, ${plan.first});`),
    plan.ticker ? `Node ticker(ticker):(${CHILD}, ${plan.ticker === "self" ? "ticker" : "aide"}, 9);` : "",
    plan.island ? `Node island(island):(${AIDE}, island, 1);` : "",
  ];
  const text = `reactiveclass Node(${plan.sizes[HUB]}) {
  knownrebecs { Node home; }
  statevars { int role; int state; Node peer; }
  Node(int given, Node other, int first) {
    role = given; peer = other;
    ${TAGS.map((tag) => `if (first == ${tag}) self.m${tag}(home);`).join(" ")}
    if (first == 9) self.tick(other);
  }
  msgsrv tick(Node arg) { arg.tick(self); }
${servers.join("\n")}
}
main {
  ${instances.join("\n  ")}
}`;
  const [first, second] = plan.watched ?? [];
  const other = plan.island && plan.first === 0 ? "island" : "aide";
  const properties = `property { define { a = hub.state == ${first}; b = ${other}.state == ${second}; } Assertion { apart: !(a && b); } }`;
  return {
    file: "test.rebeca",
    text,
    ...(plan.watched && { properties: { file: "test.property", text: properties } }),
  };
}

const plans = fc.noShrink(fc.noBias(fc.integer())).map(makePlan);

export const lambdaCrowds = plans.map((plan) => lambdaOf(plan, String(plan.clients)));
export const rebecaCrowds = plans.map(rebecaOf);
/** Programs with as many clients as the expression says. Their places in the source do not depend on it. */
export const openCrowds = plans.map((plan) => (clients: string) => lambdaOf(plan, clients.padEnd(12)));
