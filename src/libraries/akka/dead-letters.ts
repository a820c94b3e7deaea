/** What the system itself does with a message that no actor will take. */
import type { Envelope } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { callNested } from "../jvm/calls/dispatch.js";
import { fieldOf, isInstance, library } from "../jvm/objects/instances.js";
import { defer, directly, EffectKind } from "../jvm/threads/thread.js";
import { senderOf } from "./turn.js";

export function isA(runtime: Runtime, message: Value, qualified: string): boolean {
  return isInstance(message) && message.data.type.extends(library(runtime, qualified));
}

/** An `Identify` is answered. Any other message is published, if some actor has subscribed to that. */
function isWanted(runtime: Runtime, stream: Value, message: Value): boolean {
  const isIdentify = isA(runtime, message, "akka.actor.Identify");
  return isInstance(stream) && (isIdentify || fieldOf(stream, "$publishesLosses") === true);
}

const DEAD_LETTER = new EffectKind(
  true,
  (runtime, [stream, ...args]) => void callNested(runtime, stream, "$deadLetter", args),
);

export function toDeadLetters(runtime: Runtime, system: Value, recipient: Value, envelope: Envelope): void {
  const { message, site, origin } = envelope.data;
  const stream = fieldOf(system, "eventStream");
  if (origin === "system" || !isWanted(runtime, stream, message)) return;
  // A message that was lost on its way is not published.
  if (runtime.delivery.lossy && runtime.path.fork && runtime.choose(2, site) === 1) return;
  directly(runtime, () => {
    runtime.at = site;
    DEAD_LETTER.run(runtime, [stream, message, senderOf(envelope) ?? null, recipient]);
  });
}

export function toDeadLettersLater(
  runtime: Runtime,
  system: Value,
  recipient: Value,
  message: Value,
  sender: Value,
): void {
  const stream = fieldOf(system, "eventStream");
  if (isWanted(runtime, stream, message)) defer(runtime, DEAD_LETTER, [stream, message, sender ?? null, recipient]);
}
