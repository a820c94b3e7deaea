/**
 * Random Rebeca models. Each piece has its text and, beside it, what it means as a JavaScript closure, so the
 * interpreter of `oracles/rebeca.ts` shares no parser and no code with `src/`.
 */
import { seededRandom } from "../../../src/support/collections.js";

export class Failure extends Error {}
const [BREAK, CONTINUE, RETURN] = ["break", "continue", "return"];

const toByte = (value) => (value << 24) >> 24;
const piece = (text, run) => ({ text, run });
const OPERATORS = {
  "+": (a, b) => (a + b) | 0,
  "-": (a, b) => (a - b) | 0,
  "*": Math.imul,
  "&": (a, b) => a & b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
};
const COMPARISONS = { "<": (a, b) => a < b, ">=": (a, b) => a >= b, "==": (a, b) => a === b, "!=": (a, b) => a !== b };

export function generateModel(seed: number, timed: boolean) {
  const random = seededRandom(seed);
  const pick = (items) => items[random(items.length)];
  const size = 2 + random(2);
  const tags = ["ping", "pong", "poke"].slice(0, 2 + random(2));
  const ranked = timed ? pick(["", "", "priority", "globalPriority"]) : "";
  const early = !timed && random(4) === 0;
  let loops = 0;

  const number = (depth, scope) => {
    const kind = random(depth > 0 ? 11 : 5);
    if (kind === 0) return piece("x", (turn) => turn.state.x);
    if (kind === 1) return piece("self.b", (turn) => turn.state.b);
    if (kind === 2) {
      const name = pick(scope.names);
      return piece(name, (turn) => turn.locals[name]);
    }
    if (kind < 5) {
      const value = pick([0, 1, 1, 2, 3, 64]);
      return piece(`${value}`, () => value);
    }
    const [left, right] = [number(depth - 1, scope), number(depth - 1, scope)];
    if (kind === 5) return piece(`cells[${left.text} & 1]`, (turn) => turn.state.cells[left.run(turn) & 1]);
    if (kind === 6) return piece(`?(${left.text}, ${right.text})`, (turn) => [left, right][turn.choose(2)].run(turn));
    if (kind === 7 && scope.helper)
      return piece(`helper(${left.text})`, (turn) => {
        const inner = { ...turn, locals: { n: left.run(turn) } };
        scope.helper.run(inner);
        return inner.result;
      });
    if (kind === 8) {
      const test = truth(depth - 1, scope);
      return piece(`(${test.text} ? ${left.text} : ${right.text})`, (turn) =>
        (test.run(turn) ? left : right).run(turn),
      );
    }
    const operator = pick(Object.keys(OPERATORS));
    return piece(`(${left.text} ${operator} ${right.text})`, (turn) =>
      OPERATORS[operator](left.run(turn), right.run(turn)),
    );
  };

  const truth = (depth, scope) => {
    const kind = random(depth > 0 ? 7 : 5);
    if (kind === 0) return piece("flag", (turn) => turn.state.flag);
    if (kind === 1) return piece("(sender == next)", (turn) => turn.sender === turn.next);
    if (kind === 2) return piece("?(true, false)", (turn) => turn.choose(2) === 0);
    if (kind < 5) {
      const [left, right, operator] = [number(depth, scope), number(0, scope), pick(Object.keys(COMPARISONS))];
      return piece(`(${left.text} ${operator} ${right.text})`, (turn) =>
        COMPARISONS[operator](left.run(turn), right.run(turn)),
      );
    }
    const [left, right] = [truth(depth - 1, scope), truth(depth - 1, scope)];
    if (kind === 5) return piece(`(${left.text} && !${right.text})`, (turn) => left.run(turn) && !right.run(turn));
    return piece(`(${left.text} || ${right.text})`, (turn) => left.run(turn) || right.run(turn));
  };

  const send = (scope, target = pick(["self", "next", "next", "((Node) sender)"])) => {
    const [tag, value] = [pick(tags), number(1, scope)];
    const after = timed ? pick([0, 0, 1, 2, 5]) : 0;
    const deadline = timed && random(5) === 0 ? after + random(4) : undefined;
    const times = `${after ? ` after(${after})` : ""}${deadline === undefined ? "" : ` deadline(${deadline})`}`;
    return piece(`${target}.${tag}(${value.text} % 2)${times};`, (turn) => {
      const receiver = target === "self" ? turn.self : target === "next" ? turn.next : turn.sender;
      const argument = (value.run(turn) % 2) | 0;
      if (receiver < 0) throw new Failure();
      turn.send(receiver, tag, argument, after, deadline);
    });
  };

  const block = (statements) =>
    piece(`{ ${statements.map(({ text }) => text).join(" ")} }`, (turn) => {
      for (const statement of statements) {
        const jump = statement.run(turn);
        if (jump) return jump;
      }
      return undefined;
    });
  const some = (depth, scope) => block(Array.from({ length: 1 + random(2) }, () => statement(depth, scope)));
  const effect = (text, run) => piece(text, (turn) => void run(turn));

  const statement = (depth, scope) => {
    const kind = random(depth > 0 ? 13 : 8);
    const [value, test] = [number(2, scope), truth(1, scope)];
    if (kind === 0)
      return effect(`x = ${value.text} % 3;`, (turn) => Object.assign(turn.state, { x: (value.run(turn) % 3) | 0 }));
    if (kind === 1) return effect("b += 64;", ({ state }) => Object.assign(state, { b: toByte(state.b + 64) }));
    if (kind === 2)
      return effect(`flag = ${test.text};`, (turn) => Object.assign(turn.state, { flag: test.run(turn) }));
    if (kind === 3) {
      const index = pick([
        piece("0", () => 0),
        piece("x & 1", (turn) => turn.state.x & 1),
        piece("x", (turn) => turn.state.x),
      ]);
      return effect(`cells[${index.text}] = ${value.text} & 1;`, (turn) => {
        const item = value.run(turn) & 1;
        if (![0, 1].includes(index.run(turn))) throw new Failure();
        turn.state.cells = turn.state.cells.with(index.run(turn), item);
      });
    }
    if (kind === 4 && timed) return effect(`delay(${value.text} & 3);`, (turn) => turn.delay(value.run(turn) & 3));
    if (kind === 5 && random(3) === 0)
      return effect(`assertion(${value.text} != 2);`, (turn) => {
        if (value.run(turn) === 2) throw new Failure();
      });
    if (kind === 6 && scope.jumps.length > 0) {
      const jump = pick(scope.jumps);
      return piece(`if (${test.text}) ${jump};`, (turn) => test.run(turn) && jump);
    }
    if (kind === 7 && random(4) === 0 && scope.helper) return send(scope);
    if (kind < 8) return effect("x = 1 - x % 2;", ({ state }) => Object.assign(state, { x: 1 - (state.x % 2) }));
    if (kind < 11) {
      const [yes, no] = [some(depth - 1, scope), some(depth - 1, scope)];
      return piece(`if (${test.text}) ${yes.text} else ${no.text}`, (turn) => (test.run(turn) ? yes : no).run(turn));
    }
    if (kind === 11) {
      const name = `i${loops++}`;
      const body = some(depth - 1, {
        ...scope,
        names: [...scope.names, name],
        jumps: [...scope.jumps, BREAK, CONTINUE],
      });
      return piece(`for (int ${name} = 0; ${name} < 2; ${name}++) ${body.text}`, (turn) => {
        for (turn.locals[name] = 0; turn.locals[name] < 2; turn.locals[name]++) {
          const jump = body.run(turn);
          if (jump === BREAK || jump === RETURN) return jump === RETURN && jump;
        }
        return undefined;
      });
    }
    const cases = [0, 1, 2].map(() => some(0, { ...scope, jumps: [...scope.jumps, BREAK] }));
    return piece(
      `switch (${value.text}) { case 0: ${cases[0].text} case 1: ${cases[1].text} break; default: ${cases[2].text} }`,
      (turn) => {
        const subject = value.run(turn);
        const jump = block(subject === 0 ? cases.slice(0, 2) : [cases[subject === 1 ? 1 : 2]]).run(turn);
        return jump !== BREAK && jump;
      },
    );
  };

  const plain = { names: ["n"], jumps: [] };
  const [work, result] = [some(1, plain), number(1, plain)];
  const helper = effect(`${work.text} return ${result.text};`, (turn) => {
    work.run(turn);
    turn.result = result.run(turn);
  });
  const scope = { names: ["n"], jumps: random(3) === 0 ? [RETURN] : [], helper };
  const servers = Object.fromEntries(
    tags.map((tag) => [
      tag,
      {
        ...block([some(2, scope), ...(random(8) > 0 ? [send(scope)] : [])]),
        priority: ranked ? 1 + random(2) : undefined,
      },
    ]),
  );
  const first = send({ names: ["n"], jumps: [] }, pick(["self", "next"]));
  const start = block([piece(`if (n > 0) ${first.text}`, (turn) => void (turn.locals.n > 0 && first.run(turn)))]);
  const rebecs = Array.from({ length: size }, (_, index) => ({
    next: (index + 1) % size,
    argument: index === 0 ? 1 : random(2),
    priority: ranked === "priority" ? 1 + random(2) : undefined,
  }));
  const queueSize = 2 + random(3);
  const [watched, bad] = [random(size), random(3)];
  const annotation = (name, priority) => (priority ? `@${name}(${priority}) ` : "");
  const text = `reactiveclass Node(${queueSize}) {
  knownrebecs { Node next; }
  statevars { int x; byte b; boolean flag; int[2] cells; }
  ${early ? "msgsrv initial" : "Node"}(int n) ${start.text}
  int helper(int n) { ${helper.text} }
${tags.map((tag) => `  ${annotation(ranked, servers[tag].priority)}msgsrv ${tag}(int n) ${servers[tag].text}`).join("\n")}
  ${timed ? "void timed() { delay(0); }" : ""}
}
main {
${rebecs.map(({ next, argument, priority }, index) => `  ${annotation("priority", priority)}Node r${index}(r${next}):(${argument});`).join("\n")}
}`;
  const properties = `property { Assertion { Safe: !(r${watched}.x == ${bad} && r0.flag && r1.cells[1] == 0); } }`;
  const isSafe = (states) => !(states[watched].x === bad && states[0].flag && states[1].cells[1] === 0);
  return {
    text,
    properties,
    isSafe,
    timed,
    early,
    global: ranked === "globalPriority",
    queueSize,
    rebecs,
    start,
    servers,
  };
}
