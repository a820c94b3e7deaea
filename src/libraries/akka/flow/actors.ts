/** The actors that the flow analysis has found, and the values that stand for them. */
import type { PathResults } from "../../../flow/interpreter/library.js";
import { type Agent, FlowCell, type FlowSet, Model, type Token } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { NamedPlace } from "../../../model/alarms.js";
import type {
  ActorProtocol,
  AskSite,
  InboxEntry,
  Origin,
  ProtocolEdge,
  ProtocolEvent,
  ProtocolState,
} from "../../../model/protocols.js";
import type { Location } from "../../../support/location.js";

const REFERENCE = { className: "akka.actor.ActorRef" };

export const REF = new Model<FlowActor>("Ref", REFERENCE);
/** Its parts are the function that makes a message of what it gets, and the class that it is for. */
export const ADAPTER = new Model<{ readonly actor: FlowActor }>("Adapter", REFERENCE);
export const ASK = new Model<FlowAsk>("Ask", { ...REFERENCE, isAddress: true });
/** What `sender()` is for a message that has none. The subject is whoever sent that. */
export const NO_SENDER = new Model<Agent | undefined>("NoSender", REFERENCE);
/** A reference to what is no actor of the program, and takes any message. */
export const OUTSIDER = new Model<undefined>("Outsider", REFERENCE);
export const CONTEXT = new Model<FlowActor>("Context");

export class FlowAsk implements AskSite {
  readonly replies = new FlowCell();
  tag = "";

  constructor(
    readonly site: Location,
    readonly isAwaited: boolean,
  ) {}
}

export interface Definition extends NamedPlace {
  /** The class of a classic actor, or the one that has the code of a behavior. */
  readonly owner: JvmClass | undefined;
  readonly isTyped: boolean;
  /** Tells it from other definitions. */
  readonly key: string;
}

export class FlowActor implements Agent, ActorProtocol {
  readonly name: string;
  readonly location: Location;
  readonly isTyped: boolean;
  isExposed = false;
  /** Its `Props`, or its first behavior. */
  readonly recipe = new FlowCell();
  readonly instance = new FlowCell();
  readonly parents = new FlowCell();
  readonly children = new FlowCell();
  readonly knownStates = new Map<string, FlowState>();
  readonly arrivals = new Map<string, FlowArrival>();
  /** By the class of a message. */
  readonly senders = new Map<string, Set<FlowSet>>();
  /** What its handlers test a message for, each with the place of a test. */
  readonly cases = new Map<Token, Location>();
  /** The messages that it is given for the cases to which no send leads. */
  readonly fed = new Map<Token, FlowArrival>();
  started: PathResults = [];
  hooked: PathResults = [];
  // The protocol is filled in at the fixed point.
  start: readonly ProtocolEdge[] = [];
  states: readonly ProtocolState[] = [];
  inbox: readonly InboxEntry[] = [];
  hooks: readonly ProtocolEvent[] = [];
  private readonly cells = new Map<unknown, FlowCell>();

  constructor(
    readonly id: number,
    readonly definition: Definition,
    readonly creation: Location | undefined,
  ) {
    ({ name: this.name, location: this.location, isTyped: this.isTyped } = definition);
  }

  get owner(): string | undefined {
    return this.definition.owner?.qualified;
  }

  /** For what a library keeps of it, such as the handlers of an FSM. */
  cell(key: unknown): FlowCell {
    const cell = this.cells.get(key) ?? new FlowCell();
    this.cells.set(key, cell);
    return cell;
  }
}

export class FlowState implements ProtocolState {
  readonly behavior = new FlowCell();
  isOpen = false;
  readonly results = new Map<FlowArrival, PathResults>();
  readonly transitions = new Map<InboxEntry, readonly ProtocolEdge[]>();

  constructor(
    readonly id: number,
    readonly actor: FlowActor,
    readonly name: string,
    readonly location: Location,
  ) {}
}

export interface ArrivalParts {
  readonly tag: string;
  readonly messageClass: string;
  readonly site: Location;
  readonly origin: Origin;
  readonly isExact: boolean;
  readonly isPrivate: boolean;
  readonly sender: FlowSet;
  readonly subscription?: Location;
  /** It comes in this state alone, as the timeout of a state does. */
  readonly state?: FlowState;
}

export class FlowArrival implements InboxEntry {
  readonly message = new FlowCell();
  readonly tag: string;
  readonly messageClass: string;
  readonly site: Location;
  origin: Origin;
  readonly isExact: boolean;

  constructor(
    readonly id: number,
    readonly receiver: FlowActor,
    readonly parts: ArrivalParts,
  ) {
    ({
      tag: this.tag,
      messageClass: this.messageClass,
      site: this.site,
      origin: this.origin,
      isExact: this.isExact,
    } = parts);
  }

  get namesake(): Location | undefined {
    const classOf = ({ form }: Token): JvmClass | undefined =>
      form.kind === "typed" ? form.type.of : form.kind === "record" || form.kind === "instance" ? form.type : undefined;
    const own = this.message.value.only && classOf(this.message.value.only);
    const isNamesake = (type: JvmClass | undefined): boolean =>
      !!own && !!type && (type.companionOf === own || own.companionOf === type);
    return [...this.receiver.cases].find(([wanted]) => isNamesake(classOf(wanted)))?.[1];
  }

  get subscription(): Location | undefined {
    return this.parts.subscription;
  }

  get isPrivate(): boolean {
    return this.parts.isPrivate;
  }

  get asks(): readonly AskSite[] {
    return asksIn([this.parts.sender, this.message.value]);
  }

  get sureAsks(): readonly AskSite[] {
    return asksIn([this.parts.sender, this.message.value].flatMap(sureAddresses));
  }
}

function sureAddresses({ tokens }: FlowSet): Token[] {
  const [only] = tokens;
  if (tokens.every((token) => ASK.has(token))) return [...tokens];
  return tokens.length === 1 && only?.form.kind === "record" ? only.parts.flatMap(sureAddresses) : [];
}

export function asksIn(holders: readonly { readonly addresses: readonly Token[] }[]): FlowAsk[] {
  return [...new Set(holders.flatMap(({ addresses }) => addresses.flatMap((token) => ASK.subjectOf(token) ?? [])))];
}
