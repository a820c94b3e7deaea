/** Where a handler is one function for every message, its branches on the tag are the handlers of those tags. */
import type { Actor } from "../../eval/heap/actor.js";
import type { Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Turn } from "../../eval/heap/turn.js";
import { Closure } from "../../eval/heap/values.js";
import { scriptHost } from "./host.js";
import { unbound } from "./objects.js";

/** The function is about to be called, with the message of the turn as the argument of that index. */
export function noteBranches(
  runtime: Runtime,
  actor: Actor,
  handler: Value,
  { data: { tag } }: Turn,
  index: number,
): void {
  const code = unbound(handler);
  if (!(code instanceof Closure)) return;
  const { handlers } = runtime.observations;
  handlers.noteTurn(runtime);
  for (const branch of scriptHost(runtime).handlers.ofFunction(code.data.routine.procedure.span, index)) {
    handlers.declare(actor, branch, () => ({ behavior: actor.name }));
    if (typeof tag !== "string" || tag === branch.tag) handlers.reach(branch);
  }
}
