/** What the actors of a protocol send: the messages of the program, and the signals that stand for all else between them. */
import { remember } from "../../../support/collections.js";
import type { Site } from "../heap.js";
import type { Form } from "./forms.js";
import type { ScriptNode } from "./scripts.js";

interface Manner {
  /** As in `Message`. */
  readonly isSignal?: boolean;
  readonly overtakes?: boolean;
  readonly amends?: boolean;
  /** It goes to the sender's own courier. */
  readonly isForCourier?: boolean;
  /** No other actor runs between it and the send before or after it. */
  readonly isQuiet?: boolean;
}

const ROLES = {
  message: {},
  /** A message that its receiver has put back from its stash. */
  unstashed: { overtakes: true, isQuiet: true },
  stop: { isSignal: true, overtakes: true },
  /** The failure of a child, or the order of its parent. */
  supervision: { isSignal: true, overtakes: true },
  /** See `Stops`. */
  ping: { isSignal: true, isQuiet: true },
  /** Has the courier run a script at any later time. */
  order: { isSignal: true, isForCourier: true },
  /** These take back what has a key: from the courier, and from a mailbox. */
  recall: { isSignal: true, amends: true, isForCourier: true },
  withdrawal: { isSignal: true, amends: true, isQuiet: true },
  /** The timer with its key is due. */
  tick: {},
  /** Asks for a notice of the receiver's end. */
  watch: { isSignal: true },
  notice: { isSignal: true },
  /** The outcome of the future with its key. */
  reply: { isSignal: true },
} satisfies Record<string, Manner>;

export type Role = keyof typeof ROLES;

/** The key of a receive timeout that was cancelled after it had fired. */
export const SPENT = "spent";

/** What a message is, apart from its contents. Where its manner is not given, it is that of its role. */
export interface MessageTraits extends Manner {
  readonly role: Role;
  readonly site: Site;
  readonly tag?: string;
  /** Names a timer or a future, among those of one actor. */
  readonly key?: string;
  /** To lose it is a fault. */
  readonly isMissed?: boolean;
  /** Its sender goes on in some way if it is lost, which a protocol does not follow. */
  readonly isAwaited?: boolean;
  /** It is of a periodic timer, which starts again when it is taken. */
  readonly repeats?: boolean;
  /** Once it is in the mailbox, to cancel its timer only takes its key, or changes that to `SPENT`. */
  readonly outlasts?: "plain" | "spent";
}

/** A message without the actors that it names: first those of its form, and then those that its script is given. */
export interface MessageType extends MessageTraits {
  readonly id: number;
  readonly tag: string;
  readonly form: Form | undefined;
  /** What the courier does for an order, or what a watch leads to if it comes after the end of its receiver. */
  readonly script: ScriptNode | undefined;
}

export class MessageTypes {
  private readonly known = new Map<string, MessageType>();

  of(traits: MessageTraits, form?: Form, script?: ScriptNode): MessageType {
    const all: MessageTraits = { ...ROLES[traits.role], ...traits };
    const { role, site, key, outlasts, isMissed, repeats, isQuiet, overtakes, isSignal, tag = role } = all;
    const flags = [isMissed, repeats, isQuiet, overtakes, isSignal].map((flag) => Number(flag ?? false));
    return remember(this.known, `${role} ${site.uid} ${key} ${outlasts} ${flags} ${form?.id} ${script?.id}`, () => ({
      ...all,
      id: this.known.size,
      tag,
      form,
      script,
    }));
  }

  /** What is left of a waiting message when its timer is cancelled. */
  withdrawn(type: MessageType): MessageType | undefined {
    if (!type.outlasts) return undefined;
    const key = type.outlasts === "spent" ? SPENT : undefined;
    return this.of({ ...type, key, outlasts: undefined, repeats: false, isMissed: false }, type.form);
  }
}
