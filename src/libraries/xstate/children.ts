/** Making and finding the children of a machine, and the registry of system ids. */
import { escapeAll } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { sample } from "../../eval/heap/samples.js";
import { Sort } from "../../eval/heap/types.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, Model, Native, object } from "../../eval/heap/values.js";
import { suggest } from "../../support/words.js";
import { XActor } from "./actor.js";
import { evaluate } from "./guards.js";
import { xstateHost } from "./host.js";
import { Logic, simpleLogic } from "./logic.js";
import type { XSnapshot } from "./snapshot.js";

/** The key of a child whose id is not known starts with this. */
const UNNAMED = "?";

export class Registry extends Model<{ actors: Map<string, XActor>; root: XActor | undefined }> {
  readonly kind = "registry";

  member(runtime: Runtime, key: string): Value {
    const method = METHODS.get(key);
    return method ? new Native(runtime, method, [this]) : new Unknown(runtime);
  }

  override get exposed(): readonly Value[] {
    return [...this.data.actors.values()];
  }

  add(runtime: Runtime, id: Value, actor: XActor): void {
    if (id instanceof Unknown) runtime.assume("a systemId that is not known is not taken already");
    if (typeof id !== "string") return void escapeAll(runtime, id ? [actor] : []);
    const holder = this.data.actors.get(id);
    if (holder && holder !== actor)
      runtime.fail("Error", `the systemId ${id} is still taken by ${holder.name}, which was not stopped`, actor.site);
    this.edit().actors = new Map([...this.data.actors, [id, actor] as const].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  remove(actor: XActor): void {
    for (const [id, holder] of this.data.actors) if (holder === actor) this.edit().actors.delete(id);
  }
}

const METHODS = builtins({
  get: ({ runtime, held, args: [id] }) => {
    const { actors, root } = (held[0] as Registry).data;
    if (typeof id !== "string") escapeAll(runtime, [...actors.values()]);
    if (typeof id !== "string") return new Unknown(runtime);
    // Where the environment is the parent, the system may have actors that other code has started.
    const isOutside =
      root?.data.parent !== undefined && xstateHost(runtime).registersElsewhere(id, root.data.logic.data.site.span);
    return actors.get(id) ?? (isOutside ? new Unknown(runtime, { outside: true, sorts: Sort.object }) : undefined);
  },
  getAll: ({ runtime, held }) => object(runtime, Object.fromEntries((held[0] as Registry).data.actors)),
});

export interface SpawnOptions {
  readonly id: Value;
  readonly systemId: Value;
  readonly input: Value;
  readonly wantsSnapshots: boolean;
  /** `spawnChild` lists a child that has no id under "undefined". */
  readonly isListedAnyway?: boolean;
  readonly mustExist?: boolean;
}

export function asLogic(runtime: Runtime, source: Value): Logic {
  if (source instanceof Logic) return source;
  runtime.assume("an actor whose logic is not known may send any event, finish or fail at any time");
  escapeAll(runtime, [source]);
  return simpleLogic(runtime, "event-observable", []);
}

/** Creates a child and lists it in the snapshot. It is not started yet. */
export function spawnChild(
  runtime: Runtime,
  parent: XActor,
  snapshot: XSnapshot,
  source: Value,
  options: SpawnOptions,
): XActor | undefined {
  const site = runtime.at;
  const { logic, children } = snapshot.data;
  const found = typeof source === "string" ? logic.implementation(runtime, "actors", source) : source;
  if (!found) {
    const [name, known] = [String(source), logic.names("actors")];
    // `spawn` throws. The others list the child as undefined, which fails only the start of their machine.
    if (options.mustExist || parent.data.life === "new")
      runtime.fail("Error", `${parent.name} has no actor named ${name}, so none is started${suggest(name, known)}`);
    const missing = { actor: parent.name, name, known };
    return void runtime.alarm({
      kind: "dropped-action",
      cause: "no-such-actor",
      location: site.span,
      detail: name,
      ...missing,
    });
  }
  const id = sample(runtime, options.id);
  const prefix = id instanceof Unknown ? UNNAMED : "x:";
  let number = 0;
  while (children.has(`${prefix}${number}`)) number++;
  const key = id instanceof Unknown || id === undefined ? `${prefix}${number}` : String(id);
  const child = XActor.create(runtime, asLogic(runtime, found), {
    ...options,
    systemId: sample(runtime, options.systemId),
    key,
    id: id ?? key,
    parent,
    source,
  });
  runtime.at = site;
  snapshot.edit().children.set(id === undefined && options.isListedAnyway ? "undefined" : key, child);
  return child;
}

/** The `spawn` that an assignment gets. */
export const SPAWN = new Builtin(
  "spawn",
  ({ runtime, held, args: [source, options = object(runtime)], site }) => {
    const [parent, snapshot] = held as [XActor, XSnapshot];
    const [id, systemId, given, snapshots] = ["id", "systemId", "input", "syncSnapshot"].map((key) =>
      get(runtime, options, key),
    );
    const args = (): Value[] => [object(runtime, { context: snapshot.data.context, event: held[2], self: parent })];
    const input = typeof source === "string" ? evaluate(runtime, given, args) : given;
    runtime.at = site;
    const child = spawnChild(runtime, parent, snapshot, source, {
      id,
      systemId,
      input,
      wantsSnapshots: snapshots === true,
      mustExist: true,
    });
    parent.defer(runtime, { name: "start", target: child });
    return child;
  },
  { isLocal: true },
);

/** The child with an id. If it cannot be told which is meant, any may be: it is sent anything, or `toStop`, is picked. */
export function childNamed(runtime: Runtime, { data }: XSnapshot, id: Value, toStop = false): Value {
  const isExact = (child: Value): boolean => child instanceof XActor && known(child.data.id) === id;
  const exact =
    typeof id === "string" ? data.children.get(id.replace(/^#_/, "")) : [...data.children.values()].find(isExact);
  if (exact || !id) return exact;
  const candidates = [...data.children].flatMap(([key, child]) =>
    key.startsWith(UNNAMED) || (id instanceof Unknown && id.data.sorts === Sort.string) ? child : [],
  );
  if (toStop) return candidates[runtime.choose(candidates.length + 1, id instanceof Unknown ? id.site : runtime.at)];
  if (typeof id === "string" && candidates.length === 0) return undefined;
  escapeAll(runtime, candidates);
  return new Unknown(runtime);
}
