/**
 * Random closed nact scripts that print the same lines and have the same faults under every schedule. Only the actor
 * that the script waits for prints, an actor talks only to older ones, and no query goes to one that may have stopped.
 */
import { type Dice, written } from "./dice.js";

interface Actor {
  readonly name: string;
  /** What a throw does to it. `default` has no `onCrash`. */
  readonly policy: "resume" | "reset" | "stop" | "escalate" | "default" | "stateless";
  readonly parent?: Actor;
  /** Whom it sends ADD, or passes SUM on to. */
  readonly peer?: Actor;
  readonly relay: "query" | "forward";
  readonly isAsync: boolean;
}

const TIMEOUT = 1000;
const survives = ({ policy }: Actor) => ["resume", "reset", "stateless"].includes(policy);

function cast(dice: Dice): Actor[] {
  const actors: Actor[] = [];
  dice.times(2, 4, (index) => {
    // A reset or a stop after a throw would take the children along at a time that the schedule decides.
    const parents = actors.filter(({ policy }) => policy === "resume" || policy === "stateless");
    const policy = dice.pick(["resume", "reset", "stop", "escalate", "default", "stateless"] as const);
    actors.push({
      name: `actor${index}`,
      policy,
      parent: parents.length > 0 && policy !== "escalate" && dice.chance(50) ? dice.pick(parents) : undefined,
      peer: index > 0 ? dice.pick(actors) : undefined,
      relay: dice.pick(["query", "forward"] as const),
      isAsync: dice.chance(40),
    });
  });
  return actors;
}

function spawning({ name, policy, parent, peer, relay, isAsync }: Actor): string[] {
  const isStateless = policy === "stateless";
  const [total, keep] = isStateless ? ["7", "return;"] : ["total", "return total;"];
  const pause = isAsync ? ["await null;"] : [];
  const sum = !peer
    ? [`dispatch(msg.replyTo, msg.sum + ${total});`]
    : relay === "forward"
      ? [`dispatch(${peer.name}, { ...msg, sum: msg.sum + ${total} });`]
      : [
          `const rest = await query(${peer.name}, (replyTo) => ({ ...msg, replyTo }), ${TIMEOUT});`,
          `console.log("${name} hears", rest);`,
          `dispatch(msg.replyTo, rest + ${total});`,
        ];
  const cases = {
    ADD: [...pause, isStateless ? keep : "return total + msg.n;"],
    GET: [`console.log("${name} has", ${total});`, ...pause, `dispatch(ctx.sender, ${total});`, keep],
    SUM: [`console.log("${name} sums", msg.sum);`, ...sum, keep],
    PASS: [
      ...(peer ? [`dispatch(${peer.name}, { type: "ADD", n: msg.n });`] : []),
      "dispatch(ctx.sender, true);",
      keep,
    ],
    FAIL: [...pause, `throw new Error("${name} fails");`],
  };
  const onCrash = policy === "default" ? "" : `, onCrash: (msg, error, ctx) => ctx.${policy}`;
  const handler = `${isAsync || (peer && relay === "query") ? "async " : ""}(${isStateless ? "" : "total, "}msg, ctx)`;
  return [
    `const ${name} = ${isStateless ? "spawnStateless" : "spawn"}(${parent?.name ?? "system"}, ${handler} => {`,
    "  switch (msg.type) {",
    ...Object.entries(cases).flatMap(([type, rows]) => [
      `    case "${type}": {`,
      ...rows.map((row) => `      ${row}`),
      "    }",
    ]),
    "  }",
    `}, "${name}"${isStateless ? "" : `, { initialState: 0${onCrash} }`});`,
  ];
}

function script(dice: Dice, actors: readonly Actor[]): string[] {
  const faulty = dice.chance(70) ? 1 : 0;
  const stopped = new Set<Actor>();
  const reaches = (actor?: Actor): boolean => !actor || (!stopped.has(actor) && reaches(actor.peer));
  const isUnder = (actor: Actor | undefined, top: Actor): boolean =>
    !!actor && (actor === top || isUnder(actor.parent, top));
  const get = ({ name }: Actor) => `console.log("got", await query(${name}, { type: "GET" }, ${TIMEOUT}));`;

  function step(actor: Actor): string[] {
    const { name } = actor;
    const alive = stopped.has(actor) ? 0 : 1;
    const sum = `(replyTo) => ({ type: "SUM", sum: ${dice.below(3)}, replyTo })`;
    return dice.weighted(
      [4, () => [`dispatch(${name}, { type: "ADD", n: ${1 + dice.below(5)} });`]],
      [2 * alive, () => [get(actor)]],
      [reaches(actor) ? 3 : 0, () => [`console.log("sum", await query(${name}, ${sum}, ${TIMEOUT}));`]],
      [3 * alive, () => [`await query(${name}, { type: "PASS", n: ${1 + dice.below(5)} }, ${TIMEOUT});`]],
      [
        2 * alive * faulty,
        () => {
          if (!survives(actor)) stopped.add(actor);
          return [`dispatch(${name}, { type: "FAIL" });`, ...(survives(actor) ? [get(actor)] : [])];
        },
      ],
      [
        // One that is about to stop of a throw could be stopped first, with the message that makes it throw unread.
        actors.some((other) => isUnder(other, actor) && stopped.has(other)) ? 0 : faulty,
        () => {
          const family = actors.filter((other) => isUnder(other, actor));
          for (const member of family) stopped.add(member);
          // The answers show that their mailboxes are empty.
          return [...family.map(get), `stop(${name});`];
        },
      ],
    );
  }
  return dice.times(4, 9, () => step(dice.pick(actors))).flat();
}

export const nactSystems = written(120, (dice) => {
  const actors = cast(dice);
  return [
    'import { dispatch, query, spawn, spawnStateless, start, stop } from "nact";',
    "const system = start();",
    ...actors.flatMap(spawning),
    "async function main() {",
    ...script(dice, actors).map((row) => `  ${row}`),
    '  console.log("end");',
    "}",
    "main();",
    "",
  ].join("\n");
});
