/** The words for the states and steps of a `HeapSpace`, and its mailboxes. */
import { showBox } from "../../../mailboxes/mailbox.js";
import type { Abstraction } from "../../../model/abstraction.js";
import type { OtherStep, SeenMailboxes, StateView } from "../../../model/state-view.js";
import type { TraceStep } from "../../../model/traces.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { spanKey } from "../../../support/location.js";
import type { Envelope } from "../actor.js";
import type { Transition } from "../concrete/replay.js";
import { CHANNEL, type Inbox, splitBy } from "../inbox.js";
import type { Path } from "../path.js";
import type { Precision, Runtime } from "../runtime.js";
import type { World } from "../world.js";
import { SeenInboxes } from "./seen-inboxes.js";
import { type ActorStatus, ValueWriter, type Wording } from "./wording.js";

type Told = Omit<TraceStep, "location">;

interface States {
  readonly stateCount: number;
  visit(state: number): World;
}

/** A turn goes on in a new line where it would be longer than this. */
const LINE = 48;

function wrapped(first: string, others: readonly string[]): string[] {
  const lines = [first];
  for (const action of others) {
    const last = lines.pop();
    lines.push(...(`${last}, ${action}`.length > LINE ? [`${last},`, action] : [`${last}, ${action}`]));
  }
  return lines;
}

export class HeapView implements StateView<Transition> {
  /** What the search must run with. A step cannot be told once it is over, so it is told while it is taken. */
  readonly hooks: Pick<Precision, "numbering" | "onStep"> = {
    numbering: (inbox, envelope) => this.seenAt(inbox).numberOf(envelope),
    onStep: (path, step) => void (step.kind !== "output" && remember(this.told, path, () => []).push(step)),
  };
  private readonly writer: ValueWriter;
  private readonly told = new WeakMap<Path, Told[]>();
  /** By the inputs of a transition, which it shares with the copies that a modular search makes of it. */
  private readonly steps = new WeakMap<Transition["inputs"], string[]>();
  private readonly others = new Map<number, Map<string, OtherStep>>();
  private readonly seenByCreate = new Map<string, SeenInboxes>();

  constructor(
    private readonly runtime: Runtime,
    private readonly wording: Wording,
    private readonly abstraction: Abstraction,
    private readonly states: States,
  ) {
    this.writer = new ValueWriter(wording);
  }

  /** The path has just taken the step. */
  record({ move, inputs }: Transition, path: Path): void {
    const tag = inputs[0] && this.wording.tagOf(inputs[0]);
    const turns: { actor: string; actions: string[] }[] = [];
    for (const { actor, kind, step, message } of this.told.get(path) ?? []) {
      const isOutside = move.task === "outside" && turns.length === 0;
      if (turns.at(-1)?.actor !== actor) turns.push({ actor, actions: [] });
      const receipt = `handles ${isOutside ? `${tag ?? message} from outside` : message}`;
      turns.at(-1)?.actions.push(kind === "receive" ? receipt : step);
    }
    const silent = move.lose ? `loses ${move.tag}` : move.task === "start" ? "starts" : "computes";
    const lines = turns.flatMap(({ actor, actions }) => wrapped(`${actor} ${actions[0]}`, actions.slice(1)));
    if (move.repeat) lines.push(`a duplicate of ${move.tag} stays`);
    this.steps.set(inputs, lines.length > 0 ? lines : [`${move.actor} ${silent}`]);
  }

  /** Without a step, the successor is the state with more of its values widened. */
  recordOther(state: number, step: Transition | undefined, successor: number | undefined, isAlarming = false): void {
    const lines = step ? this.step(step) : ["(widened)"];
    remember(this.others, state, () => new Map()).set(`${successor} ${lines}`, { lines, successor, isAlarming });
  }

  lines(state: number): string[] {
    return this.describe(state, ({ behavior = "", values, doing, stash = [], front = [], inbox }) => {
      const data = this.writer.fields(values);
      return [
        data ? `${behavior}(${data})` : behavior,
        doing && (behavior || data ? `(${doing})` : doing),
        front.length > 0 && this.list(front),
        inbox && this.contents(inbox),
        stash.length > 0 && `stash ${this.list(stash)}`,
      ];
    });
  }

  outline(state: number, withTags: boolean): string[] {
    return this.describe(state, ({ behavior, front = [], inbox }) => {
      const waiting = withTags ? [...front, ...(inbox?.data.kinds ?? []), ...(inbox?.data.queue ?? [])] : [];
      const tags = [...new Set(waiting.flatMap((envelope) => envelope?.name ?? []))].sort();
      return [behavior, tags.length > 0 && `{${tags.join(", ")}}`];
    });
  }

  /** One that fails leaves the state, or is started again. */
  hasFailedActor(): boolean {
    return false;
  }

  step({ inputs }: Transition): string[] {
    return present(this.steps.get(inputs));
  }

  otherSteps(state: number): OtherStep[] {
    return [...(this.others.get(state)?.values() ?? [])];
  }

  get hasMailboxes(): boolean {
    for (const { inbox } of this.statuses()) if (inbox) return true;
    return false;
  }

  mailboxes(): ReadonlyMap<string, SeenMailboxes> {
    for (const { inbox, isReady = false } of this.statuses())
      if (inbox) this.seenAt(inbox).add(this.runtime, inbox, isReady);
    return this.seenByCreate;
  }

  /** Of every actor in every state, each while that state is the current one. */
  private *statuses(): Iterable<ActorStatus> {
    for (let state = 0; state < this.states.stateCount; state++)
      for (const actor of this.states.visit(state).data.actors) yield this.wording.statusOf(actor);
  }

  /** An inbox is made at the create of its actor. */
  private seenAt({ site }: Inbox): SeenInboxes {
    return remember(this.seenByCreate, spanKey(site.span), () => {
      const { mailbox } = this.abstraction;
      const split = mailbox.name === "exact" ? undefined : splitBy(this.runtime.delivery.order, mailbox);
      return new SeenInboxes(this.writer, split);
    });
  }

  private describe(state: number, wordsOf: (status: ActorStatus) => (string | false | undefined)[]): string[] {
    const { actors, started } = this.states.visit(state).data;
    if (actors.length === 0) return [started ? "(no actors)" : "(start)"];
    return actors.map((actor) => {
      const words = wordsOf(this.wording.statusOf(actor)).filter(Boolean);
      return words.length > 0 ? `${actor.name}: ${words.join(" ")}` : actor.name;
    });
  }

  private contents({ data: { box, kinds, queue } }: Inbox): string {
    if (!box) return queue.length > 0 ? this.list(queue) : "";
    return showBox(box.abstraction, box.contents, (number) => this.writer.message(present(kinds[number % CHANNEL])));
  }

  private list(envelopes: readonly Envelope[]): string {
    return `[${envelopes.map((envelope) => this.writer.message(envelope)).join(", ")}]`;
  }
}
