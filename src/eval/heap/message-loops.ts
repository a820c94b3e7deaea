/** Tells which actors only keep each other busy, among steps that go on for ever. A search and a run both ask this. */
import { type AlarmOf, createAlarm } from "../../model/alarms.js";
import { compareLocations, spanKey } from "../../support/location.js";
import type { Actor } from "./actor.js";
import type { MoveEffects } from "./move-effects.js";
import type { Move, World } from "./world.js";

export interface StepSummary {
  readonly actor: Actor | undefined;
  readonly effects: MoveEffects;
  /** It is part of a turn, has nothing to do with the outside, and does not fail. */
  readonly isIdle: boolean;
}

export function summarize(
  { task, actor }: Move,
  effects: MoveEffects,
  alarms: readonly { kind: string }[],
): StepSummary {
  const works =
    effects.prints || effects.usesOutside || effects.readsInput || alarms.some(({ kind }) => kind === "failure");
  return { actor, effects, isIdle: task === "receive" && !actor?.isOpen && !works };
}

/** Whether something is due in real time that the model puts off: the timeout of an ask or a wait, or a shutdown. */
export function hasDeadline({ data: { asks, actors } }: World): boolean {
  return asks.length > 0 || actors.some(({ isExpiring }) => isExpiring);
}

/** Each path of a search makes an actor anew. To take two for one can only hide a loop. */
function labelOf(actor: Actor | undefined): string {
  return actor ? `${actor.site.uid} ${actor.name}` : "";
}

/** One alarm for each group of actors whose steps are all idle, and who exchange messages with no one else. */
export function messageLoopsIn(steps: readonly StepSummary[]): AlarmOf<"loop">[] {
  const groups = new Map<string, Set<string>>();
  const groupOf = (actor: Actor | undefined): Set<string> => {
    const label = labelOf(actor);
    const group = groups.get(label) ?? new Set([label]);
    groups.set(label, group);
    return group;
  };
  for (const { actor, effects } of steps) {
    const group = groupOf(actor);
    for (const { receiver } of effects.sends)
      if (!group.has(labelOf(receiver))) for (const label of groupOf(receiver)) groups.set(label, group.add(label));
  }
  return [...new Set(groups.values())].flatMap((group) => {
    const own = steps.filter(({ actor }) => group.has(labelOf(actor)));
    const movers = new Set(own.map(({ actor }) => labelOf(actor)));
    return movers.size === group.size && own.every(({ isIdle }) => isIdle) ? (alarmOf(own) ?? []) : [];
  });
}

function alarmOf(steps: readonly StepSummary[]): AlarmOf<"loop"> | undefined {
  const sends = steps
    .flatMap(({ actor, effects }) => effects.sends.map((send) => ({ ...send, sender: actor?.home ?? send.receiver })))
    .sort((a, b) => compareLocations(a.site.span, b.site.span));
  const [first] = sends;
  if (!first) return undefined;
  const { site, sender, tag } = first;
  // An exchange that is logged is what many an example is there to show. A message that is only put off is not.
  const isPutOff = sends.every((send) => send.tag === tag && labelOf(send.receiver) === labelOf(sender));
  if (!isPutOff && steps.some(({ effects }) => effects.logs)) return undefined;
  const partners = new Set(sends.map(({ receiver }) => receiver.name).filter((name) => name !== sender.name));
  return createAlarm({
    kind: "loop",
    cause: "messages",
    location: site.span,
    others: [...new Map(sends.map(({ site: { span } }) => [spanKey(span), span])).values()].slice(1),
    actor: sender.creation,
    partners: [...partners],
    tag,
    onlyIfConfirmed: true,
  }) as AlarmOf<"loop">;
}
