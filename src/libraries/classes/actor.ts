/** An actor that is an instance of a class. */

import { createEnvelope, type Envelope, originOf } from "../../eval/heap/actor.js";
import { Ask } from "../../eval/heap/asks.js";
import { AsyncActor, type AsyncData, asyncData } from "../../eval/heap/async-actor.js";
import { call, construct } from "../../eval/heap/calls.js";
import { Continuation } from "../../eval/heap/continuation.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { isForeign } from "../../eval/heap/faults.js";
import type { Data, Value } from "../../eval/heap/heap.js";
import { Future, whenSettled } from "../../eval/heap/promises.js";
import { get } from "../../eval/heap/properties.js";
import type { Separable } from "../../eval/heap/protocol/journal.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { Thrown } from "../../eval/heap/signals.js";
import { cancel } from "../../eval/heap/timers.js";
import type { Turn } from "../../eval/heap/turn.js";
import { ANY, type Type } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Closure, isFunction, Plain } from "../../eval/heap/values.js";
import type { Move } from "../../eval/heap/world.js";
import { Fixed } from "../../support/fixed.js";
import { spanKey } from "../../support/location.js";
import { noteBranches } from "../javascript/branches.js";
import { scriptHost } from "../javascript/host.js";
import { unbound } from "../javascript/objects.js";
import { AKKAJS, type Library } from "./library.js";
import { referenceMember } from "./references.js";

/** A library entry, as states mention it. */
export class Dialect extends Fixed {
  constructor(readonly library: Library) {
    super();
  }
}

type ClassData = AsyncData & {
  dialect: Dialect;
  isSystem: boolean;
  instance: Value;
  /** What makes a new instance for a restart, if the library was given one. */
  factory: Value;
  givenName: Value;
  /** Its start hook is still to run. */
  starting: boolean;
  behaviors: Value[];
  current: Envelope | undefined;
  stash: Envelope[];
  /** Who is told when it stops, and with what. */
  watchers: Value[];
};

const POISON = "stop";

export class ClassActor extends AsyncActor<ClassData> implements Separable {
  readonly kind = "class";
  readonly isOrdered = false;

  private static make(
    runtime: Runtime,
    dialect: Dialect,
    name: string,
    parent: ClassActor | undefined,
    own: Partial<ClassData> = {},
  ): ClassActor {
    const blank = {
      dialect,
      isSystem: parent === undefined,
      instance: undefined,
      factory: undefined,
      givenName: undefined,
      starting: false,
      behaviors: [],
      current: undefined,
      stash: [],
      watchers: [],
    };
    return new ClassActor(runtime, { ...asyncData(runtime, name, parent), ...blank, ...own });
  }

  /** The parent of the top-level actors. */
  static guardian(runtime: Runtime, dialect: Dialect): ClassActor {
    void runtime.world;
    return ClassActor.make(runtime, dialect, "the system", undefined);
  }

  /** `source` is an instance, a class, or a function that returns an instance. */
  spawn(runtime: Runtime, source: Value, named: Value): Value {
    const site = runtime.at;
    const instance = instantiate(runtime, source);
    if (!(instance instanceof Plain) || !(get(runtime, instance, "constructor") instanceof Closure)) {
      escapeAll(runtime, [instance]);
      return new Unknown(runtime);
    }
    const { dialect } = this.data;
    const givenName =
      typeof named === "string" || named instanceof Unknown ? named : instance.data.properties.get("name");
    runtime.at = site;
    if (typeof givenName === "string" && !runtime.journal && this.child(runtime, givenName))
      runtime.fail("Error", `${this.name} already has a child named ${givenName}`);
    const classes = classesOf(instance);
    const name = typeof givenName === "string" ? givenName : (classes[0]?.data.routine.procedure.name ?? "actor");
    const actor = ClassActor.make(runtime, dialect, name, this, {
      instance,
      factory: isFunction(source) ? source : undefined,
      givenName,
      starting: true,
    });
    instance.edit().inner = actor;
    for (const type of classes)
      runtime.observations.covered.add(
        spanKey(
          type.data.properties.get("prototype") instanceof Plain
            ? (type.data.properties.get("prototype") as Plain).site.span
            : site.span,
        ),
      );
    actor.register(runtime, givenName);
    actor.wake(runtime);
    return actor;
  }

  get library(): Library {
    return this.data.dialect.library;
  }

  get isSystem(): boolean {
    return this.data.isSystem;
  }

  get facade(): Data {
    const { dialect, isSystem } = this.data;
    return { dialect, isSystem };
  }

  separate(): boolean {
    this.edit().givenName = undefined;
    return !this.data.busy && this.data.watchers.length === 0;
  }

  halt(runtime: Runtime): void {
    this.stop(runtime);
  }

  family({ journal }: Runtime): ClassActor[] {
    journal?.checkFamily(this);
    return [...this.data.children] as ClassActor[];
  }

  get root(): ClassActor {
    return this.isSystem ? this : ((this.data.parent as ClassActor | undefined)?.root ?? this);
  }

  child(runtime: Runtime, name: string): ClassActor | undefined {
    return this.family(runtime).find(({ data }) => data.givenName === name);
  }

  member(runtime: Runtime, key: string): Value {
    return referenceMember(runtime, this.data.dialect, this, undefined, key);
  }

  override escape(runtime: Runtime): void {
    if (!this.isSystem) super.escape(runtime);
  }

  protected override get hasWork(): boolean {
    return this.data.starting || super.hasWork;
  }

  override moves(runtime: Runtime): Move[] {
    if (!this.data.starting) return super.moves(runtime);
    const run = (): void => {
      runtime.world.remove("runQueue", this);
      this.edit().starting = false;
      const thrown = attempt(() => this.hook(runtime, "start"));
      if (!thrown) return void this.wake(runtime);
      this.blame(runtime, undefined, thrown, `${this.name} fails to start`);
      this.stop(runtime, "failed");
    };
    return [{ task: "receive", actor: this, site: this.site, tag: "start", isSequel: true, run }];
  }

  private hook(runtime: Runtime, which: "start" | "stop"): void {
    const { instance } = this.data;
    const name = this.library.hooks?.[which];
    if (name && instance instanceof Plain)
      runtime.as(this, () => call(runtime, get(runtime, instance, name), instance, []));
  }

  private behavior(runtime: Runtime): Value {
    return this.data.behaviors.at(-1) ?? get(runtime, this.data.instance, this.library.receive);
  }

  protected messageType(runtime: Runtime): Type {
    const code = unbound(this.behavior(runtime));
    const own = code instanceof Closure ? runtime.host.parameterType(code.data.routine, 0) : ANY;
    const { prototype } = (this.data.instance as Plain).data;
    return own === ANY && prototype instanceof Plain
      ? (scriptHost(runtime).baseTypeArgument(prototype.site.span) ?? ANY)
      : own;
  }

  protected release(): Value[] {
    const { instance, behaviors, parent, stash } = this.data;
    Object.assign(this.edit(), { instance: undefined, behaviors: [], stash: [] });
    return [instance, parent, ...behaviors, ...stash];
  }

  /** Stops it once it has handled the messages before this one. */
  poison(runtime: Runtime): void {
    this.post(runtime, createEnvelope(runtime, { message: undefined, tag: POISON, origin: "system" }));
  }

  protected handle(runtime: Runtime, turn: Turn): void {
    const { envelope } = turn.data;
    if (envelope.data.origin === "system" && envelope.data.tag === POISON) return void this.stop(runtime);
    this.edit().current = envelope;
    const thrown = attempt(() => {
      const behavior = this.behavior(runtime);
      this.handledBy(runtime, behavior, turn);
      noteBranches(runtime, this, behavior, turn, 0);
      const code = unbound(behavior);
      if (code instanceof Closure) runtime.callPolicy.essential.add(code.data.routine);
      // akkajs calls what `become` was given as a plain function.
      const self = this.library === AKKAJS && this.data.behaviors.length > 0 ? undefined : this.data.instance;
      const result = call(runtime, behavior, self, [envelope.data.message]);
      if (result instanceof Future && this.library.awaits) whenSettled(runtime, result, RETURNED, [this, turn]);
      else this.returned(runtime, turn);
    });
    if (thrown) this.fault(runtime, turn, thrown);
  }

  returned(runtime: Runtime, turn: Turn): void {
    if (!this.data.stash.includes(turn.data.envelope)) this.judge(runtime, turn);
    this.edit().current = undefined;
    if (this.isLive) this.finish(runtime);
  }

  fault(runtime: Runtime, turn: Turn, thrown: Thrown): void {
    const { onThrow = "restart" } = this.library;
    const { factory } = this.data;
    if (isForeign(thrown)) this.waiveReply(turn);
    else
      this.blame(runtime, turn, thrown, `${this.name} ${onThrow === "resume" ? "drops the message" : `${onThrow}s`}`);
    this.edit().current = undefined;
    if (!this.isLive) return;
    if (onThrow === "stop") return void this.stop(runtime, "failed");
    if (onThrow === "restart") {
      runtime.journal?.stopChildren(false);
      for (const child of this.family(runtime)) child.stop(runtime);
      attempt(() => this.hook(runtime, "stop"));
      const instance = factory ? instantiate(runtime, factory) : this.data.instance;
      if (instance instanceof Plain) instance.edit().inner = this;
      Object.assign(this.edit(), { instance, behaviors: [], starting: true });
      this.unstash(runtime);
    }
    this.finish(runtime);
  }

  /** Stashed messages past the few that a search keeps are as good as sent from outside. */
  override settle(runtime: Runtime): void {
    const room = 2 * (runtime.precision.places?.mostPerSite ?? Number.POSITIVE_INFINITY);
    if (this.data.stash.length <= room) return;
    runtime.lose("message", `${this.name} stashes more messages than a search keeps`, this.site);
    escapeAll(runtime, [this, ...this.edit().stash.splice(room)]);
  }

  unstash(runtime: Runtime): void {
    const { stash, inbox } = this.data;
    if (stash.length === 0) return;
    this.edit().stash = [];
    inbox.restore(runtime, stash);
    for (const envelope of stash) runtime.path.effects.send(runtime.at, this, envelope);
    this.measure(runtime, inbox.size);
    this.wake(runtime);
  }

  stop(runtime: Runtime, life: "stopped" | "failed" = "stopped", atShutdown = this.isSystem): void {
    if (!this.isLive || runtime.journal?.stops(this)) return;
    const { parent, starting, watchers } = this.data;
    runtime.journal?.stopChildren(true);
    for (const child of this.family(runtime)) child.stop(runtime, "stopped", atShutdown);
    if (!parent) return void Object.assign(this.edit(), { life });
    this.unstash(runtime);
    this.retire(runtime, life, atShutdown);
    for (const timer of runtime.world.data.timers.filter(({ data }) => data.owner === this && data.id !== undefined))
      cancel(runtime, timer);
    const thrown = starting ? undefined : attempt(() => this.hook(runtime, "stop"));
    if (thrown) this.blame(runtime, undefined, thrown, `${this.name} is stopping`);
    for (let index = 0; index < watchers.length; index += 2)
      this.notify(runtime, watchers[index] as ClassActor, watchers[index + 1]);
    Object.assign(this.edit(), { watchers: [], behaviors: [], starting: false });
  }

  notify(runtime: Runtime, watcher: ClassActor, message: Value): void {
    watcher.post(runtime, createEnvelope(runtime, { message, tag: "Terminated", origin: "system" }), this);
  }
}

const RETURNED = new Continuation((runtime, [actor, turn], { ok, value, site }) => {
  if (ok) (actor as ClassActor).returned(runtime, turn as Turn);
  else (actor as ClassActor).fault(runtime, turn as Turn, new Thrown(value, site));
});

function instantiate(runtime: Runtime, source: Value): Value {
  if (!isFunction(source)) return source;
  return source.data.prototype ? construct(runtime, source, []) : call(runtime, source, undefined, []);
}

function classesOf(instance: Plain): Closure[] {
  const classes: Closure[] = [];
  for (let link = instance.data.prototype; link instanceof Plain; link = link.data.prototype) {
    const type = link.data.properties.get("constructor");
    if (type instanceof Closure) classes.push(type);
  }
  return classes;
}

/** Sends to whatever a reference leads to. A missing sender leads nowhere. */
export function send(runtime: Runtime, target: Value, message: Value, sender: Value): void {
  if (target instanceof Ask) return void target.reply(runtime, message);
  if (target instanceof ClassActor && !target.isSystem) return void target.tell(runtime, message, sender);
  runtime.turn?.acted();
  if (target instanceof Unknown) {
    runtime.observations.sent(runtime.at, "", undefined, "");
    return void escapeAll(runtime, [message, sender]);
  }
  if (target !== undefined || originOf(runtime) !== "actor") return;
  const handled = runtime.turn?.data.envelope;
  const request = handled && { name: handled.name, location: handled.data.site.span };
  runtime.alarm({
    kind: "undelivered",
    cause: "no-sender",
    location: runtime.at.span,
    tag: "reply",
    request,
    toDeadLetters: false,
  });
}
