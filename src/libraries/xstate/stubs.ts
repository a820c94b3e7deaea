/** What is left of an actor that a search does not follow: a stub in its parent, or nothing. */
import { type Actor, loseActor } from "../../eval/heap/actor.js";
import { escapeAll } from "../../eval/heap/escape.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Unknown } from "../../eval/heap/unknown.js";
import type { Move } from "../../eval/heap/world.js";
import { XActor } from "./actor.js";
import { deliver } from "./effects.js";
import { update } from "./processing.js";
import { XSnapshot } from "./snapshot.js";
import { systemEvent } from "./step.js";

/** A child keeps its place in its parent, which can stop it and hear of its end. */
export function detach(runtime: Runtime, actor: XActor, focus: Actor | undefined): void {
  const isChild = focus !== undefined && actor.data.parent === focus;
  Object.assign(actor.edit(), {
    open: false,
    isStub: isChild,
    observers: [],
    receivers: [],
    deferred: [],
    dispose: undefined,
    input: undefined,
  });
  actor.replace(XSnapshot.initial(runtime, actor.data.logic, undefined));
  if (actor.data.mailbox.length > 0) actor.data.mailbox.edit().items = [];
  if (isChild) return void Object.assign(actor.edit(), { life: "running" });
  runtime.world.remove("actors", actor);
  Object.assign(actor.edit(), { life: "evicted", parent: undefined, key: "", id: undefined });
}

/** The ways in which a child that is searched on its own can end. An error of its own is reported there. */
export function stubMoves(stub: XActor): Move[] {
  const { logic, site, parent, key, wantsSnapshots } = stub.data;
  const { chart, type } = logic.data;
  const canFinish = chart
    ? chart.nodes.some((node) => node.type === "final")
    : type !== "callback" && type !== "transition";
  const parentChart = parent instanceof XActor ? parent.data.logic.data.chart : undefined;
  const move = (tag: string, run: Move["run"]): Move => ({
    task: "outside",
    actor: stub,
    site,
    tag,
    unknown: site,
    run,
  });
  const report: Move["run"] = (runtime) =>
    deliver(runtime, parent, systemEvent(runtime, `xstate.snapshot.${key}`, { snapshot: new Unknown(runtime) }));
  return [
    ...(canFinish ? [move("xstate.done", (runtime) => end(runtime, stub, true))] : []),
    ...(parentChart?.handles(`xstate.error.actor.${key}`)
      ? [move("xstate.error", (runtime) => end(runtime, stub, false))]
      : []),
    ...(wantsSnapshots ? [move("xstate.snapshot", report)] : []),
  ];
}

/** Ends a stub as the actor that it stands for might end. */
function end(runtime: Runtime, actor: XActor, ok: boolean): void {
  const value = new Unknown(runtime, ok ? {} : { failure: true });
  if (!ok) actor.edit().unreported = actor.site;
  update(
    runtime,
    actor,
    actor.data.snapshot.with(ok ? { status: "done", output: value } : { status: "error", error: value }),
  );
}

export function evict(runtime: Runtime, actor: XActor): void {
  const { parent, key, snapshot, logic } = actor.data;
  if (actor.isLive) {
    loseActor(runtime, actor);
    for (const child of snapshot.data.children.values()) (child as XActor).evict(runtime);
    actor.shutDown(runtime, "evicted");
    escapeAll(runtime, [parent, snapshot.data.context]);
  }
  if (parent instanceof XActor && parent.data.snapshot.data.children.get(key) === actor)
    parent.data.snapshot.edit().children.delete(key);
  actor.replace(XSnapshot.initial(runtime, logic, undefined));
  actor.edit().life = "evicted";
}
