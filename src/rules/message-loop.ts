import type { Loop } from "../model/alarms.js";
import { enumerate } from "../support/words.js";
import { complaintsOf, creation, note, type Rule } from "./rule.js";

const MOST_NAMED = 3;

export const messageLoop: Rule = {
  id: "message-loop",
  level: "error",
  summary: "Messages cause each other without end, and achieve nothing.",
  description:
    "XState handles events synchronously. There eventless transitions, raised events or sends lead back to a state that " +
    "the step has been in, with no timer or promise between them, so the call that started it never returns. A common " +
    "cause is a `sendTo` whose target is undefined, which sends to the machine itself. In nact, class libraries and Akka, " +
    "actors keep each other busy: the same messages go round, every actor comes back to the same state, and no timer or " +
    "other message can end that. Common causes are two catch-alls that answer each other, and an actor that sends itself " +
    "what its state cannot handle. A round that prints, counts, sleeps or calls unknown code is no finding. Nor is an " +
    "exchange that is logged as normal work, at the level `info`. A warning does not excuse a loop, and no log excuses an " +
    "actor that only sends itself one message. Such a loop is reported only when a run has been round it, and its " +
    "absence is never proved. λα and Rebeca programs are often meant to run for ever, so they do not get this finding.",
  advice: "change what the guard tests inside the cycle, put a delay on one of its messages, or drop the message",
  adviceIn: { Akka: "drop or stash a message that cannot be handled, and do not answer a failure with a failure" },
  language: "js",
  example: `import { createMachine, raise } from "xstate";

export const poller = createMachine({
  on: { poll: { actions: raise({ type: "poll" }) } },
});`,
  kinds: ["loop"],
  check: (facts) =>
    complaintsOf(facts, "loop", (alarm) => ({
      message: `${alarm.actor.name} ${describe(alarm)}`,
      related: [...alarm.others.map((place) => note(place, "this is part of the loop")), creation(alarm.actor)],
    })),
};

function describe(loop: Loop): string {
  if (loop.cause === "messages") {
    const { tag, partners } = loop;
    const others = partners.length > MOST_NAMED ? `${partners.length} other actors` : enumerate(partners, "and");
    return `keeps ${partners.length > 0 ? others : "itself"} busy for ever: ${tag} goes round, and nothing comes of it`;
  }
  return loop.cause === "step"
    ? `never finishes its step in ${loop.state || "its root"}: eventless transitions and raised events keep leading to each other`
    : `never yields: handling ${loop.tag} leads to ${loop.isOneTag ? "the same event" : "further events"} for ever`;
}
