/** Small actor programs that belong to no language. Every message has fuel, and a send uses one up, so each is finite. */
import fc from "fast-check";

export const TAGS = ["Ping", "Pong", "Poke"];

/** An `id` names a place in every printed form. */
export type Statement =
  | { kind: "send"; id: string; to: "self" | "peer" | "from"; tag: string }
  | { kind: "spawn"; id: string; definition: number; tag: string }
  | { kind: "count" }
  | { kind: "fail"; id: string; at: number }
  | { kind: "if"; below: number; yes: Statement[]; no: Statement[] };

/** `next` is a state, and applies once the counter has reached `from`. */
export type Handler = { tag: string; body: Statement[]; next: number | "stop"; from: number };

export type Program = {
  /** By definition and state. */
  definitions: Handler[][][];
  /** The peer of each is the one before it. The first has itself. */
  actors: { id: string; definition: number }[];
  sends: { id: string; to: number; from: number; tag: string; fuel: number }[];
};

function generate(seed: number): Program {
  const numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 1500 });
  const below = (limit: number) => (numbers.pop() ?? 0) % limit;
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const some = <T>(least: number, most: number, make: (index: number) => T) =>
    Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index));
  let places = 0;
  const id = () => `p${places++}`;
  const [mayFail, mayMiss] = [below(3) === 0, below(4) === 0];
  const count = 1 + below(3);

  const definitions = Array.from({ length: count }, (_, own) => {
    // A parent in Akka takes its children with it, which λα has no word for.
    const isParent = own + 1 < count && below(3) === 0;
    const statement = (depth: number): Statement => {
      const roll = below(10);
      const block = () => some(0, 2, () => statement(1));
      if (roll < 2) return { kind: "count" };
      if (roll < 4 && depth === 0) return { kind: "if", below: 1 + below(2), yes: block(), no: block() };
      if (roll === 4 && mayFail) return { kind: "fail", id: id(), at: 1 + below(2) };
      if (roll === 5 && isParent) return { kind: "spawn", id: id(), definition: own + 1, tag: pick(TAGS) };
      return { kind: "send", id: id(), to: pick(["self", "peer", "from"] as const), tag: pick(TAGS) };
    };
    const states = 1 + below(2);
    return Array.from({ length: states }, () =>
      TAGS.filter((_, index) => index === 0 || !mayMiss || below(4) > 0).map(
        (tag): Handler => ({
          tag,
          body: some(0, 3, () => statement(0)),
          next: !isParent && below(8) === 0 ? "stop" : below(states),
          from: below(2),
        }),
      ),
    );
  });
  // Each definition is started, since one that is not would be a system of its own.
  const actors = some(count, 3, (index) => ({ id: id(), definition: index % count }));
  const anyone = () => below(actors.length);
  const sends = some(1, 3, (index) => ({
    id: id(),
    to: anyone(),
    from: anyone(),
    tag: pick(TAGS),
    fuel: index === 0 ? 2 : below(2),
  }));
  return { definitions, actors, sends };
}

export const programs = fc.noShrink(fc.noBias(fc.nat())).map(generate);
