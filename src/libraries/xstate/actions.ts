/** Runs the actions of a step. The built-in ones change the snapshot at once, and defer what other actors can see. */

import { createEnvelope } from "../../eval/heap/actor.js";
import { call } from "../../eval/heap/calls.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { HeapObject, type Site, type Value } from "../../eval/heap/heap.js";
import { defineProperty, get, ownKeys } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { sample } from "../../eval/heap/samples.js";
import { copyProperties } from "../../eval/heap/spreading.js";
import { Sort } from "../../eval/heap/types.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, isFunction, List, Native, object, type Plain } from "../../eval/heap/values.js";
import { suggest } from "../../support/words.js";
import { XActor } from "./actor.js";
import type { StateNode } from "./chart.js";
import { childNamed, SPAWN, spawnChild } from "./children.js";
import { ENQUEUE, isAction } from "./creators.js";
import type { DeferredAction } from "./effects.js";
import { evaluate, passes, reference } from "./guards.js";
import type { XSnapshot } from "./snapshot.js";
import { type Macrostep, systemEvent } from "./step.js";

const CHECK = new Builtin("check", ({ runtime, held: [snapshot, event], args, site }) =>
  passes(runtime, snapshot as XSnapshot, event, args[0], site),
);

export class Actions {
  /** While a state is entered: the ids that it is about to invoke, and the sends that wait for them. */
  private invoking: { ids: readonly string[]; sends: DeferredAction[] } | undefined;

  constructor(private readonly step: Macrostep) {}

  private get runtime(): Runtime {
    return this.step.runtime;
  }

  private args(more: Record<string, Value> = {}): Plain {
    const { runtime, snapshot, event, actor } = this.step;
    return object(runtime, { context: snapshot.data.context, event, self: actor, system: actor.data.system, ...more });
  }

  initialize(context: Value, input: Value): void {
    const { runtime, actor, snapshot } = this.step;
    const spawn = new Native(runtime, SPAWN, [actor, snapshot, this.step.event]);
    this.update(call(runtime, context, undefined, [object(runtime, { input, spawn, self: actor })]));
  }

  arrive(node: StateNode, byDefault: boolean): void {
    const { runtime, step } = this;
    const { actor, snapshot } = step;
    const invoking = { ids: node.invocations.map(({ id }) => id), sends: [] as DeferredAction[] };
    this.invoking = invoking;
    this.runAll(node.entry, node.site);
    for (const { delay, type, site } of node.delays) {
      runtime.at = site;
      this.raise(object(runtime, { type }), this.delay(delay, undefined), type, "system");
    }
    for (const { id, site, source, input, systemId, wantsSnapshots } of node.invocations) {
      runtime.at = site;
      this.spawn(step.value(source), { id, systemId: step.value(systemId), input: step.value(input), wantsSnapshots });
    }
    if (byDefault) this.runAll(node.initialActions, node.site);
    for (const send of invoking.sends) send.edit().target = snapshot.data.children.get(String(send.data.target));
    this.invoking = undefined;
    runtime.at = actor.site;
  }

  leave(node: StateNode, withInvocations = true): void {
    const { runtime, step } = this;
    this.runAll(node.exit, node.site);
    runtime.at = node.site;
    for (const { type } of node.delays) step.actor.schedule(runtime, { name: "cancel", id: type });
    if (withInvocations) for (const { id } of node.invocations) this.stopChild(step.snapshot.data.children.get(id));
  }

  stopChildren(): void {
    for (const child of [...this.step.snapshot.data.children.values()]) this.stopChild(child);
  }

  runAll(indexes: readonly number[], site: Site): void {
    for (const index of indexes) this.run(this.step.value(index), site);
  }

  private run(given: Value, site: Site): void {
    const { runtime, step } = this;
    const { logic, context } = step.snapshot.data;
    const action = known(given);
    runtime.at = site;
    runtime.budget.spend(6);
    if (action === undefined || action === null || action === false)
      runtime.fail("TypeError", `an action of ${step.actor.name} is ${action}`);
    const isInline = isFunction(action) || action instanceof Unknown;
    const { name, params } = isInline
      ? { name: undefined, params: undefined }
      : reference(runtime, action, context, step.event);
    const found = isInline
      ? action
      : typeof name === "string"
        ? logic.implementation(runtime, "actions", name)
        : new Unknown(runtime);
    runtime.at = site;
    if (isAction(found)) {
      runtime.at = found.site;
      this.builtIn(found.data.held.map(known), params);
    } else if (found instanceof Unknown) {
      runtime.assume(
        `an action of ${step.actor.name} that is not known changes no context, and sends nothing to its children`,
      );
      escapeAll(runtime, [step.actor]);
    } else if (found) step.actor.schedule(runtime, { name: "call", target: found, event: this.args(), id: params });
    else {
      const missing = { actor: step.actor.name, name: String(name), known: logic.names("actions") };
      runtime.alarm({
        kind: "dropped-action",
        cause: "no-such-action",
        location: site.span,
        detail: missing.name,
        ...missing,
      });
    }
  }

  private builtIn([name, first, second, third]: readonly Value[], params: Value): void {
    const { runtime, step } = this;
    const site = runtime.at;
    const resolve = (option: Value): Value => {
      const value = evaluate(runtime, option, () => [this.args(), params]);
      runtime.at = site;
      return value;
    };
    const option = (options: Value, key: string): Value =>
      options === undefined ? undefined : get(runtime, options, key);
    const send = (target: () => Value, event: Value, options: Value): void => {
      if (typeof event === "string")
        runtime.fail("Error", `${name} takes an event object, such as { type: "${event}" }`);
      const [message, delay] = [resolve(event), this.delay(option(options, "delay"), params)];
      this.send(target(), message, delay, option(options, "id"));
    };
    switch (name) {
      case "assign":
        return void this.assign(first, params);
      case "raise":
        if (typeof first === "string")
          runtime.fail("Error", `raise takes an event object, such as { type: "${first}" }`);
        return void this.raise(
          resolve(first),
          this.delay(option(second, "delay"), params),
          option(second, "id"),
          "actor",
        );
      case "sendTo":
        return void send(() => this.address(resolve(first)), second, third);
      case "sendParent":
        return void send(() => "#_parent", first, second);
      case "forwardTo":
        return void send(() => this.address(resolve(first)), step.event, second);
      case "spawnChild": {
        const [id, systemId, input, snapshots] = ["id", "systemId", "input", "syncSnapshot"].map((key) =>
          option(second, key),
        );
        return void this.spawn(first, {
          id: resolve(id),
          systemId,
          input,
          wantsSnapshots: snapshots === true,
          isListedAnyway: true,
        });
      }
      case "stopChild": {
        const target = this.address(resolve(first));
        return void this.stopChild(
          target instanceof XActor ? target : childNamed(runtime, step.snapshot, target, true),
        );
      }
      case "enqueueActions": {
        const list = new List(runtime, []);
        const tools = {
          enqueue: new Native(runtime, ENQUEUE, [list]),
          check: new Native(runtime, CHECK, [step.snapshot, step.event]),
        };
        call(runtime, first, undefined, [this.args(tools), params]);
        for (const action of list.data.vague ? [new Unknown(runtime)] : list.data.items) this.run(action, site);
        return;
      }
      case "cancel":
        return void step.actor.schedule(runtime, { name, id: resolve(first) });
      default:
        return void step.actor.schedule(runtime, {
          name: name === "emit" ? name : "log",
          event: resolve(first),
          id: second,
        });
    }
  }

  private address(to: Value): Value {
    return to instanceof Unknown && to.data.sorts === Sort.string ? sample(this.runtime, to) : to;
  }

  private assign(assignment: Value, params: Value): void {
    const { runtime, step } = this;
    const site = runtime.at;
    const args = [this.args({ spawn: new Native(runtime, SPAWN, [step.actor, step.snapshot, step.event]) }), params];
    const keys = isFunction(assignment) ? undefined : ownKeys(assignment);
    if (!keys)
      return void this.update(isFunction(assignment) ? call(runtime, assignment, undefined, args) : assignment);
    const changes = object(runtime);
    for (const key of keys) {
      runtime.at = site;
      defineProperty(
        runtime,
        changes,
        key,
        evaluate(runtime, get(runtime, assignment, key), () => args),
      );
    }
    this.update(changes);
  }

  private update(changes: Value): void {
    const { runtime, step } = this;
    // All contexts of one machine are made at one site, so that each of their keys is one place for widening.
    const context = object({ heap: runtime.heap, at: step.snapshot.site });
    context.data.kept = true;
    for (const source of [step.snapshot.data.context, changes]) copyProperties(runtime, context, source);
    step.snapshot.edit().context = context;
    step.changed = true;
  }

  private delay(given: Value, params: Value): Value {
    const { runtime, step } = this;
    const site = runtime.at;
    const named = typeof given === "string" ? step.snapshot.data.logic.implementation(runtime, "delays", given) : given;
    const delay = evaluate(runtime, named, () => [this.args(), params]);
    runtime.at = site;
    return typeof delay === "number" || (delay instanceof Unknown && delay.data.sorts & Sort.number)
      ? delay
      : undefined;
  }

  private raise(event: Value, delay: Value, id: Value, origin: "actor" | "system"): void {
    const { runtime, step } = this;
    const envelope = createEnvelope(runtime, { message: event, tag: get(runtime, event, "type"), origin });
    if (delay !== undefined)
      return void step.actor.schedule(runtime, { name: "send", target: step.actor, event: envelope, delay, id });
    step.queue.push(envelope);
    step.raised.push(runtime.at);
    if (origin === "actor") runtime.observations.sent(runtime.at, step.actor.name, step.actor.name, envelope.name);
  }

  private send(to: Value, event: Value, delay: Value, id: Value): void {
    const { runtime, step, invoking } = this;
    const { actor, snapshot } = step;
    const waits = typeof to === "string" && invoking?.ids.includes(to);
    const target = waits
      ? to
      : to === "#_parent"
        ? actor.data.parent
        : to === "#_internal" || !to
          ? actor
          : to instanceof HeapObject && !(to instanceof Unknown)
            ? to
            : childNamed(runtime, snapshot, to);
    if (!target) {
      const ids =
        snapshot.data.logic.data.chart?.nodes.flatMap(({ invocations }) => invocations.map((one) => one.id)) ?? [];
      const hint = ids.includes(String(to))
        ? ", since the state that invokes it is not active"
        : suggest(String(to), [...snapshot.data.children.keys(), ...ids]);
      runtime.fail(
        "Error",
        to === "#_parent"
          ? `${actor.name} has no parent to send to`
          : `${actor.name} has no child with the id ${to}${hint}`,
      );
    }
    const tag = get(runtime, event, "type");
    const envelope =
      tag === "xstate.error" && delay === undefined
        ? systemEvent(runtime, `xstate.error.actor.${actor.data.key}`, {
            error: get(runtime, event, "data"),
            actorId: actor.data.id,
          })
        : createEnvelope(runtime, { message: event, tag, origin: "actor" });
    const effect = actor.schedule(runtime, { name: "send", target, event: envelope, delay, id });
    if (waits && effect) invoking?.sends.push(effect);
  }

  private spawn(source: Value, options: Parameters<typeof spawnChild>[4]): void {
    const { runtime, step } = this;
    const site = runtime.at;
    const input = evaluate(runtime, options.input, () => [this.args()]);
    runtime.at = site;
    const child = spawnChild(runtime, step.actor, step.snapshot, source, { ...options, input });
    if (child instanceof XActor) step.actor.schedule(runtime, { name: "start", target: child });
    step.changed = true;
  }

  private stopChild(child: Value): void {
    const { runtime, step } = this;
    step.changed = true;
    const [id] = [...step.snapshot.data.children].find(([, one]) => one === child) ?? [];
    if (id !== undefined) step.snapshot.edit().children.delete(id);
    if (child instanceof XActor) step.actor.schedule(runtime, { name: "stop", target: child });
  }
}
