import type { ActorId } from "../../../model/identities.js";
import { remember } from "../../../support/collections.js";
import type { OwnedRecordId } from "../events.js";
import type { LogEntry, SchedulerChoice } from "./execution.js";

/** The choices that the `goals` depend on: earlier steps of the same actor, sends of what it received, and writes. */
export function slice(log: readonly LogEntry[], goals: readonly number[]): SchedulerChoice[] {
  const needed = new Set(goals);
  const accessed = new Set<OwnedRecordId>();
  const kept: [number, LogEntry][] = [];
  for (const [index, entry] of [...log.entries()].slice(0, (goals.at(-1) ?? -1) + 1).reverse()) {
    const writes = entry.events.some((event) => event.kind === "publish" && accessed.has(event.record));
    if (!needed.has(index) && !writes) continue;
    kept.push([index, entry]);
    needed.add(entry.previous).add(entry.taken?.sent ?? -1);
    for (const event of entry.events) if (event.kind === "access") accessed.add(event.record);
  }

  // With fewer sends, a message that overtook others has another position in its mailbox.
  const mailboxes = new Map<ActorId, number[]>();
  const mailboxOf = (actor: ActorId): number[] => remember(mailboxes, actor, () => []);
  return kept.reverse().flatMap(([index, { choice, taken, events }]) => {
    for (const event of events) if (event.kind === "send" && !event.lost) mailboxOf(event.receiver).push(index);
    if (!choice || !taken) return choice ?? [];
    const take = mailboxOf(choice.actor).indexOf(taken.sent);
    if (!choice.repeat) mailboxOf(choice.actor).splice(take, 1);
    return { ...choice, take };
  });
}
