/** How a library of Akka-style classes maps to the primitives that actor-lint knows. */

const ACTOR_PRIMITIVES = [
  ...["self", "sender", "parent", "children", "system", "spawn", "become", "unbecome", "stash", "unstash", "stop"],
  ...["watch", "tell-later", "tell-repeatedly", "cancel-timer", "log", "nothing"],
] as const;
const REFERENCE_PRIMITIVES = ["tell", "ask", "stop"] as const;
const SYSTEM_PRIMITIVES = ["create", "spawn", "select", "terminate", "log", "nothing"] as const;
const DECISIONS = ["restart", "resume", "stop"] as const;

export interface Library {
  /** The package, or the path of the file or folder, that exports the base class. */
  readonly module: string;
  /** The name under which it exports the base class. */
  readonly actor: string;
  /** The method that gets each message. */
  readonly receive: string;
  readonly hooks?: { readonly start?: string; readonly stop?: string };
  /** What an actor inherits, by path from `this`. A value such as `self` that is got by a call ends in `()`. */
  readonly members?: Readonly<Record<string, (typeof ACTOR_PRIMITIVES)[number]>>;
  /** The methods of a reference. */
  readonly reference?: Readonly<Record<string, (typeof REFERENCE_PRIMITIVES)[number]>>;
  /** The name of the exported system, and the methods of that export and of a system. */
  readonly system?: {
    readonly export: string;
    readonly members: Readonly<Record<string, (typeof SYSTEM_PRIMITIVES)[number]>>;
  };
  /** What a throw does to the actor. The default is `restart`. */
  readonly onThrow?: (typeof DECISIONS)[number];
  /** The mailbox waits while a handler awaits. */
  readonly awaits?: boolean;
  /** `sender` and `parent` come wrapped in an option, with `forEach`, `toNullable` and the like. */
  readonly options?: boolean;
  /** A reference that an actor has from `self`, `sender`, `parent` or `children` sends with that actor as the sender. */
  readonly implicitSender?: boolean;
  /** The property under which `ask` adds the reply address to the message. */
  readonly replyTo?: string;
  /** The exported class of the message that `watch` causes. */
  readonly terminated?: string;
}

const NAME = { type: "string", minLength: 1 } as const;
const FLAG = { type: "boolean" } as const;
const tableOf = (primitives: readonly string[]): object => ({
  type: "object",
  additionalProperties: { enum: primitives },
});

export const LIBRARY_SCHEMA = {
  type: "object",
  required: ["module", "actor", "receive"],
  additionalProperties: false,
  properties: {
    module: {
      ...NAME,
      description: "The package, or the path from this file to the module or its folder, that exports the base class.",
    },
    actor: { ...NAME, description: "The exported name of the base class." },
    receive: { ...NAME, description: "The method that gets each message." },
    hooks: { type: "object", additionalProperties: false, properties: { start: NAME, stop: NAME } },
    members: tableOf(ACTOR_PRIMITIVES),
    reference: tableOf(REFERENCE_PRIMITIVES),
    system: {
      type: "object",
      required: ["export", "members"],
      additionalProperties: false,
      properties: { export: NAME, members: tableOf(SYSTEM_PRIMITIVES) },
    },
    onThrow: { enum: DECISIONS },
    awaits: FLAG,
    options: FLAG,
    implicitSender: FLAG,
    replyTo: NAME,
    terminated: NAME,
  },
} as const;

export const AKKAJS: Library = {
  module: "akkajs",
  actor: "Actor",
  receive: "receive",
  hooks: { start: "preStart", stop: "postStop" },
  members: {
    "self()": "self",
    "sender()": "sender",
    "parent()": "parent",
    "children()": "children",
    "system()": "system",
    spawn: "spawn",
    become: "become",
    path: "nothing",
  },
  reference: { tell: "tell", kill: "stop" },
  system: {
    export: "ActorSystem",
    members: { create: "create", spawn: "spawn", select: "select", terminate: "terminate" },
  },
  implicitSender: true,
};
