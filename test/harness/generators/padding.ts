/**
 * One faulty program in each language, padded with code that has nothing to do with the fault. The line of the fault
 * says FAULT. It is reached once with an argument that passes, and once, after all the branches, with one that fails.
 */
import fc from "fast-check";
import type { Source } from "../../../src/index.js";

export interface Padding {
  /** Each tests something unknown, and sets a field of its own. */
  readonly branches: number;
  readonly handlers: number;
  /** Of the function with the fault, and of the one with the branches. */
  readonly names: readonly [check: string, scan: string];
  /** The function with the fault is in a file without actor code. */
  readonly isApart: boolean;
  /** The fault is a `throw`, and not a use of something absent. */
  readonly isExplicit: boolean;
  /** The fault takes every branch to have gone one way. */
  readonly isNarrow: boolean;
  readonly hasMain: boolean;
}

/** Words that libraries use, or that are common enough to tempt a heuristic. */
const NAMES = "run raise get log error warn send tell cancel success create build test forEach map on assertOk update";

export const paddings: fc.Arbitrary<Padding> = fc.record({
  branches: fc.nat(12),
  handlers: fc.nat(6),
  names: fc.shuffledSubarray(NAMES.split(" "), { minLength: 2, maxLength: 2 }),
  isApart: fc.boolean(),
  isExplicit: fc.boolean(),
  isNarrow: fc.boolean(),
  hasMain: fc.boolean(),
});

const each = (amount: number, line: (index: number) => string, between = "\n") =>
  Array.from({ length: amount }, (_, index) => line(index)).join(between);

const whenOff = ({ isNarrow, branches }: Padding, flag: (index: number) => string) =>
  isNarrow && branches > 0 ? `if (!(${each(branches, flag, " || ")})) ` : "";

function scala(padding: Padding): Source[] {
  const { branches, handlers, names, isApart, isExplicit, hasMain } = padding;
  const fault = isExplicit ? 'if (load > 5) throw new IllegalStateException("heavy")' : "Some(load).filter(_ <= 5).get";
  const check = `object Scale {
  def ${names[0]}(load: Int): Unit = {
    if (ext.Site.isLoud()) println(load)
    ${fault} // FAULT
  }
}`;
  const text = `import akka.actor._
class Crane extends Actor {
  ${each(branches, (i) => `var f${i} = false`)}
  ${each(handlers, (i) => `var n${i} = 0`)}
  def ${names[1]}(): Unit = {
    ${each(branches, (i) => `if (ext.Site.isOn(${i})) f${i} = true`)}
    ${whenOff(padding, (i) => `f${i}`)}Scale.${names[0]}(9)
  }
  def receive = {
    ${each(handlers, (i) => `case "other${i}" => n${i} += 1`)}
    case "light" => Scale.${names[0]}(1)
    case "heavy" => ${names[1]}()
  }
}
${hasMain ? 'object Main extends App { val c = ActorSystem("s").actorOf(Props(new Crane)); c ! "light"; c ! "heavy" }' : ""}
${isApart ? "" : check}`;
  return [{ file: "Crane.scala", text }, ...(isApart ? [{ file: "Scale.scala", text: check }] : [])];
}

function java(padding: Padding): Source[] {
  const { branches, handlers, names, isApart, isExplicit, hasMain } = padding;
  const fault = isExplicit
    ? 'if (load > 5) throw new IllegalStateException("heavy");'
    : 'String tag = load > 5 ? null : "ok"; tag.length();';
  const check = `class Scale {
  static void ${names[0]}(int load) {
    if (ext.Site.isLoud()) System.out.println(load);
    ${fault} // FAULT
  }
}`;
  const main = `public static void main(String[] args) {
    ActorRef c = ActorSystem.create("s").actorOf(Props.create(Crane.class));
    c.tell("light", ActorRef.noSender());
    c.tell("heavy", ActorRef.noSender());
  }`;
  const text = `import akka.actor.*;
public class Crane extends AbstractActor {
  ${each(branches, (i) => `boolean f${i} = false;`)}
  ${each(handlers, (i) => `int n${i} = 0;`)}
  void ${names[1]}() {
    ${each(branches, (i) => `if (ext.Site.isOn(${i})) f${i} = true;`)}
    ${whenOff(padding, (i) => `f${i}`)}Scale.${names[0]}(9);
  }
  public Receive createReceive() {
    return receiveBuilder()
      ${each(handlers, (i) => `.matchEquals("other${i}", m -> n${i}++)`)}
      .matchEquals("light", m -> Scale.${names[0]}(1))
      .matchEquals("heavy", m -> ${names[1]}())
      .build();
  }
  ${hasMain ? main : ""}
}
${isApart ? "" : check}`;
  return [{ file: "Crane.java", text }, ...(isApart ? [{ file: "Scale.java", text: check }] : [])];
}

function script(padding: Padding, imports: string, system: string): Source[] {
  const { branches, names, isApart, isExplicit } = padding;
  const fault = isExplicit ? 'if (load > 5) throw new Error("heavy");' : '(load > 5 ? null : "ok").length;';
  const check = `export function ${names[0]}(load) {
  if (process.env.LOUD) console.log(load);
  ${fault} // FAULT
}`;
  const text = `${imports}
${isApart ? `import { ${names[0]} } from "./scale.js";` : check}
function ${names[1]}() {
  const flags = { ${each(branches, (i) => `f${i}: false`, ", ")} };
  ${each(branches, (i) => `if (process.env.F${i}) flags.f${i} = true;`)}
  ${whenOff(padding, (i) => `flags.f${i}`)}${names[0]}(9);
  return flags;
}
${system}`;
  return [{ file: "crane.js", text }, ...(isApart ? [{ file: "scale.js", text: check }] : [])];
}

function xstate(padding: Padding): Source[] {
  const { handlers, names, hasMain } = padding;
  const system = `export const crane = createMachine({
  context: { ${each(handlers, (i) => `n${i}: 0`, ", ")} },
  on: {
    ${each(handlers, (i) => `other${i}: { actions: assign({ n${i}: ({ context }) => context.n${i} + 1 }) },`)}
    light: { actions: () => ${names[0]}(1) },
    heavy: { actions: () => ${names[1]}() },
  },
});
${hasMain ? 'const c = createActor(crane).start();\nc.send({ type: "light" });\nc.send({ type: "heavy" });' : ""}`;
  return script(padding, 'import { assign, createActor, createMachine } from "xstate";', system);
}

function nact(padding: Padding): Source[] {
  const { handlers, names } = padding;
  const system = `const c = spawn(start(), (state = {}, message) => {
  ${each(handlers, (i) => `if (message === "other${i}") return { ...state, n${i}: 1 };`)}
  if (message === "light") ${names[0]}(1);
  return message === "heavy" ? ${names[1]}() : state;
});
dispatch(c, "light");
dispatch(c, "heavy");`;
  return script(padding, 'import { dispatch, spawn, start } from "nact";', system);
}

function lambda({ branches, handlers, names, isNarrow }: Padding): Source[] {
  const [check, scan] = names.map((name) => `my-${name}`);
  const flags = each(branches, (i) => `f${i}`, " ");
  const text = `(define (${check} load) (if (> load 5) (error "heavy") load)) ; FAULT
(define (${scan})
  (let (${each(branches, (i) => `(f${i} (if (bool-top) #t #f))`, " ")})
    (if ${isNarrow ? `(or ${flags})` : "#f"} 0 (${check} 9))))
(define crane (actor (n)
  ${each(handlers, (i) => `(other${i} () (become crane (+ n ${i})))`)}
  (light () (${check} 1) (become crane n))
  (heavy () (${scan}) (become crane n))))
(define c (create crane 0))
(send c light)
(send c heavy)`;
  return [{ file: "crane.scm", text }];
}

function rebeca(padding: Padding): Source[] {
  const { branches, handlers, names } = padding;
  const text = `reactiveclass Crane(4) {
  statevars { ${each(branches, (i) => `boolean f${i};`, " ")} ${each(handlers, (i) => `int n${i};`, " ")} int spare; }
  Crane() { self.light(); self.heavy(); }
  void ${names[0]}(int load) { assertion(load <= 5); } // FAULT
  void ${names[1]}() {
    ${each(branches, (i) => `f${i} = ?(true, false);`)}
    ${whenOff(padding, (i) => `f${i}`)}${names[0]}(9);
  }
  ${each(handlers, (i) => `msgsrv other${i}() { n${i} = 1; }`)}
  msgsrv light() { ${names[0]}(1); }
  msgsrv heavy() { ${names[1]}(); }
}
main { Crane c():(); }`;
  return [{ file: "crane.rebeca", text }];
}

export const PADDED = { scala, java, xstate, nact, lambda, rebeca };
