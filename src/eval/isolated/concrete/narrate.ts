import { isObservable } from "../../../model/events.js";
import type { ActorId } from "../../../model/identities.js";
import type { TraceStep } from "../../../model/traces.js";
import { present } from "../../../support/errors.js";
import type { Location } from "../../../support/location.js";
import { count, enumerate } from "../../../support/words.js";
import { Description, writeTyped } from "../describe.js";
import type { OwnedEvent, OwnedLocal, OwnedMessage } from "../events.js";
import { stateOf } from "../propositions.js";
import type { OwnedValue } from "../values.js";
import type { Execution, LogEntry } from "./execution.js";

type Draft = { -readonly [Key in keyof TraceStep]: TraceStep[Key] };

/** Tells a run as a trace. Creates are left out, and with them what the program prints, unless `output` is set. */
export function narrate(run: Execution, options: { loopStart?: number; output?: boolean } = {}): TraceStep[] {
  const trace: Draft[] = [];
  /** The step in which each actor took its current message, and the behavior that it had then. */
  const turns = new Map<ActorId, { step: Draft; handles: string; behavior: string | undefined }>();
  /** The step that sent the message of each entry. */
  const sends = new Map<number, number>();
  const nameOf = (actor: ActorId): string => present(run.actors.get(actor)).name;
  const { typed } = run.system.code.program.semantics;
  const { propositions } = run.machine;
  const watched = new Map<string, OwnedValue>();
  /** The changes to the variables that the properties read. Their first values count as changes. */
  const changesOf = (local: OwnedLocal): string[] =>
    (propositions?.positionsIn(local) ?? []).flatMap((index) => {
      const [key, value] = [`${local.self.id} ${index}`, stateOf(local, index)];
      if (watched.get(key) === value) return [];
      watched.set(key, value);
      return `${local.behavior?.code.behavior.parameters[index]?.name} to ${writeTyped(value, nameOf)}`;
    });
  const show = ({ tag, payload, cargo }: OwnedMessage): string => {
    const parts = payload.map((value) =>
      typed || value.kind === "actor" ? writeTyped(value, nameOf) : new Description(cargo, 6).write(value),
    );
    return parts.length === 0 ? tag : `${tag}(${parts.join(", ")})`;
  };

  run.log.forEach((entry: LogEntry, index) => {
    const { actor, choice, alarms, time } = entry;
    const at = time === undefined ? "" : ` at time ${time}`;
    const add = (kind: TraceStep["kind"], step: string, location: Location, more?: Partial<TraceStep>): Draft => {
      const repeats = options.loopStart !== undefined && index >= options.loopStart;
      const draft = {
        actor: nameOf(actor),
        step,
        location,
        kind,
        ...more,
        ...(repeats && { repeats }),
        ...(at && { time }),
      };
      trace.push(draft);
      return draft;
    };
    const tell = (event: OwnedEvent): void => {
      const turn = turns.get(actor);
      switch (event.kind) {
        case "send": {
          const [message, receiver] = [show(event.message), nameOf(event.receiver)];
          const late = alarms.some(({ kind }) => kind === "undelivered");
          const fate = event.lost ? ", and it is lost" : late ? ", which has terminated" : "";
          sends.set(index, trace.length);
          const arrival = event.after ? `, to arrive at ${(time ?? 0) + event.after}` : "";
          const due = event.deadline === undefined ? "" : `, due by ${(time ?? 0) + event.deadline}`;
          add("send", `sends ${message} to ${receiver}${arrival}${due}${fate}`, event.message.site.span, {
            message,
            receiver,
            ...(event.lost && { lost: true }),
          });
          return;
        }
        case "receive": {
          const { handler, behavior } = event;
          const message = show(event.message);
          const order = choice?.take && !at ? `, ahead of ${count(choice.take, "earlier message")}` : "";
          const copy = entry.repeat ? ", of which a duplicate stays" : "";
          const handles = handler
            ? `handles ${message}${at}${order}${copy}`
            : `has no handler for ${message}${order}, and fails`;
          const more = {
            message,
            sentAt: sends.get(entry.taken?.sent ?? -1),
            ...(entry.repeat && { duplicated: true }),
          };
          const step = add("receive", handles, (handler ?? behavior ?? actor.site).span, {
            ...more,
            ...(!handler && { ends: true }),
          });
          turns.set(actor, { step, handles, behavior: behavior?.behavior.name });
          return;
        }
        case "miss": {
          const message = show(event.message);
          const step = `gets to ${message}${at}, but it was due by ${entry.taken?.deadline}`;
          add("receive", step, event.message.site.span, {
            message,
            sentAt: sends.get(entry.taken?.sent ?? -1),
            ends: true,
          });
          return;
        }
        case "delay":
          add("output", `is busy until time ${(time ?? 0) + event.amount}`, event.site.span);
          return;
        case "become": {
          const { name, span } = event.behavior.behavior;
          const changes = changesOf(entry.next);
          if (changes.length > 0) add("access", `sets ${enumerate(changes, "and")}`, turn?.step.location ?? span);
          if (turn) turn.step.step = name === turn.behavior ? turn.handles : `${turn.handles}, becomes ${name}`;
          return;
        }
        case "fail":
          if (turn && turn.step === trace.at(-1))
            Object.assign(turn.step, { step: `${turn.handles}, and fails`, location: event.fault.span, ends: true });
          else add("fail", "fails", event.fault.span, { ends: true });
          return;
        case "stop": {
          const left = [...new Set(alarms.flatMap((alarm) => (alarm.kind === "undelivered" ? alarm.tag : [])))];
          add(
            "stop",
            `terminates${left.length > 0 ? `, with ${enumerate(left, "and")} still waiting` : ""}`,
            event.site.span,
            { ends: true },
          );
          return;
        }
        case "access":
          if (isObservable(event)) add("access", event.text, event.site.span);
          return;
        case "input": {
          const { operator, span } = event.site;
          const value = new Description([]).write(event.value);
          const chosen = "choices" in operator && operator.choices?.[Number(value)];
          add(
            "input",
            chosen ? `chooses ${chosen}` : `gets ${value} from ${"label" in operator ? operator.label : "an input"}`,
            span,
          );
          return;
        }
        case "print":
          if (options.output) add("output", `prints ${event.text}`, event.site.span);
          return;
        case "overflow":
          add("output", "computes a value too large to hold, and goes no further", event.site.span);
          return;
        case "alarm":
        case "create":
        case "publish":
          return;
      }
    };
    for (const event of entry.events) tell(event);
  });
  return trace;
}
