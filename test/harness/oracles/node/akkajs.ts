/** The real akkajs, watched at its JavaScript surface: the rest is compiled Scala. */
import { type Host, type Internal, intercept, type Letter, type Library, reportLetter } from "./library.js";
import type { Mailbox } from "./observation.js";

export function instrumentAkka(host: Host): Library {
  const { observation } = host;
  const real: Internal = host.load("akkajs");
  /** By path. What still waits when the run is over was sent to a stopped actor, or to the dead letters. */
  const waiting = new Map<string, Letter[]>();
  /** Of the living actors. */
  const mailboxes = new Map<string, Mailbox>();
  const patched = new Set<unknown>();
  let killing = false;

  function turn(actor: Internal, proceed: () => unknown) {
    const letter = waiting.get(actor.path())?.shift() ?? { message: undefined };
    const [effects, fields] = [observation.effects, Object.values(actor)];
    reportingThrows(proceed);
    if (effects === observation.effects && Object.values(actor).every((value, index) => value === fields[index])) {
      reportLetter(observation, "unhandled-message", letter);
    }
  }

  function reportingThrows(proceed: () => unknown) {
    try {
      proceed();
    } catch (error) {
      observation.crash(error, { place: host.placeOf(error) });
      throw error;
    }
  }

  /** The classes of systems and references are not exported, so each is patched when its first instance shows. */
  function patchOnce(instance: unknown, patch: (prototype: Internal) => void) {
    const prototype = Object.getPrototypeOf(instance);
    if (!patched.has(prototype)) patch(prototype);
    patched.add(prototype);
  }

  function watchReferences(prototype: Internal) {
    intercept(prototype, "kill", (_, __, proceed) => {
      observation.effects++;
      killing = true;
      proceed();
      killing = false;
    });
    intercept(prototype, "tell", (reference, [message], proceed) => {
      if (killing) return proceed();
      observation.effects++;
      const place = host.placeOf();
      if (!observation.step(place)) return undefined;
      proceed();
      const path = reference.path();
      const letters = [...(waiting.get(path) ?? []), { message, place }];
      waiting.set(path, letters);
      const mailbox = mailboxes.get(path);
      if (mailbox) mailbox.peak = Math.max(mailbox.peak, letters.length);
      return undefined;
    });
  }

  function watchSpawns(prototype: Internal) {
    intercept(prototype, "spawn", (_, [actor], proceed) => {
      observation.effects++;
      const reference = proceed();
      const path = reference.path();
      patchOnce(reference, watchReferences);
      const mailbox = observation.mailbox(path, host.placeOf());
      mailboxes.set(path, mailbox);
      intercept(actor, "receive", (self, __, receive) => turn(self, receive));
      intercept(actor, "preStart", (_, __, hook) => {
        // A restart calls `postStop` and then this.
        mailboxes.set(path, mailbox);
        reportingThrows(hook);
      });
      intercept(actor, "postStop", (_, __, hook) => {
        mailboxes.delete(path);
        reportingThrows(hook);
      });
      return reference;
    });
  }

  watchSpawns(real.Actor.prototype);
  intercept(real.Actor.prototype, "become", (actor, values, proceed) => {
    observation.effects++;
    const [behavior] = values;
    values[0] = (message: unknown) => turn(actor, () => behavior(message));
    return proceed();
  });
  intercept(real.ActorSystem, "create", (_, __, proceed) => {
    const system = proceed();
    patchOnce(system, watchSpawns);
    return system;
  });

  return {
    exports: real,
    portOf(exported: Internal) {
      if (!exported?.actorRef) return undefined;
      return { declared: [], start() {}, send: (message) => exported.tell(message) };
    },
    finish() {
      for (const letter of [...waiting.values()].flat()) reportLetter(observation, "dead-letter", letter);
    },
  };
}
