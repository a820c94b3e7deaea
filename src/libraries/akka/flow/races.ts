/** What belongs to an actor and is used on another thread. */
import type { StateVariable } from "../../../flow/interpreter/library.js";
import { classOf } from "../../../flow/interpreter/tests.js";
import { isActorClass } from "../../../flow/jvm/actor-code.js";
import type { FlowSet } from "../../../flow/tokens.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { Race } from "../../../model/protocols.js";
import { remember } from "../../../support/collections.js";
import { type Location, spanKey } from "../../../support/location.js";
import { isCollection, MUTABLE, type Storage } from "../../jvm/flow/collections.js";
import { FlowActor } from "./actors.js";
import type { Application } from "./application.js";

interface Uses {
  readonly variable: StateVariable;
  readonly storages: Set<Storage>;
  isReadInTurn: boolean;
  /** The places where a handler assigns it. */
  readonly writes: Set<Location>;
  /** A handler assigns it a number or a collection. */
  isUpdated: boolean;
  readonly outside: Map<string, Race>;
}

export class RaceLog {
  /** The calls whose callbacks have run before the turn goes on. */
  readonly awaited = new Set<Location>();
  private readonly calls = new Map<string, Race>();
  private readonly variables = new Map<Location, Uses>();

  constructor(private readonly application: Application) {}

  use(actor: FlowActor, used: string, site: Location): void {
    const { agent, callback } = this.application.flow.context;
    // The code that makes a child runs on the child's thread.
    const isInChild = agent instanceof FlowActor && agent !== actor && /ender/.test(used) ? agent.creation : undefined;
    const other = callback ?? isInChild;
    if (other)
      this.calls.set(`${spanKey(site)} ${spanKey(other)}`, { actor, used, access: "call", site, callback: other });
  }

  access(variable: StateVariable, value: FlowSet, isWrite: boolean, site: Location): void {
    const { agent, callback, turn } = this.application.flow.context;
    const { name, declaration, isMutable, holder } = variable;
    if (!(agent instanceof FlowActor) || variable.agent !== agent || (holder && !holdsState(holder))) return;
    const storages = MUTABLE.subjectsIn(value).filter(({ isConcurrent }) => !isConcurrent);
    if (!isMutable && storages.length === 0) return;
    const fresh = (): Uses => ({
      variable,
      storages: new Set(),
      isReadInTurn: false,
      writes: new Set(),
      isUpdated: false,
      outside: new Map(),
    });
    const uses = remember(this.variables, declaration, fresh);
    for (const storage of storages) uses.storages.add(storage);
    const access = isWrite ? "write" : "read";
    if (callback)
      uses.outside.set(`${spanKey(site)} ${spanKey(callback)} ${access}`, {
        actor: agent,
        used: name,
        access,
        site,
        callback,
        declaration,
      });
    else if (turn && isWrite) uses.writes.add(site);
    else if (turn) uses.isReadInTurn = true;
    uses.isUpdated ||=
      isWrite &&
      !!turn &&
      value.tokens.some((token) => isCollection(token) || classOf(this.application.flow, token)?.type.isNumber);
  }

  races(): Race[] {
    const isUnordered = ({ callback }: Race): boolean => !this.awaited.has(callback);
    const ofVariables = [...this.variables.values()].flatMap(
      ({ variable, storages, isReadInTurn, writes: assigned, isUpdated, outside }) => {
        if (this.isGuarded(variable)) return [];
        const all = [...outside.values()].filter(isUnordered);
        const isChanged = [...storages].some(({ isChangedInCallback }) => isChangedInCallback);
        const writes = all
          .filter(({ access }) => access === "write" || isChanged)
          .map((race): Race => ({ ...race, access: "write" }));
        if (writes.length > 0 && (isReadInTurn || assigned.size > 0)) return writes;
        // One that a single handler sets has most likely got its value for good by then.
        return assigned.size > 1 || isUpdated || [...storages].some(({ isChangedInTurn }) => isChangedInTurn)
          ? all
          : [];
      },
    );
    return [...[...this.calls.values()].filter(isUnordered), ...ofVariables];
  }

  /** Its author has thought of other threads. */
  private isGuarded({ declaration: { file, line, endLine }, holder }: StateVariable): boolean {
    const lines = this.application.flow.project.sources.get(file)?.text.split("\n") ?? [];
    const [own, around] = [lines.slice(line - 1, endLine), holder?.syntax.span];
    const code = around?.file === file ? lines.slice(around.line - 1, around.endLine) : lines;
    return (
      /^\s*@volatile\s*$/.test(lines[line - 2] ?? "") ||
      /\bvolatile\b/.test(own[0] ?? "") ||
      code.some((one) => /\bsynchronized\b/.test(one))
    );
  }
}

/** It is an actor, or a class that a typed actor has given its context to. */
function holdsState(type: JvmClass): boolean {
  return (
    isActorClass(type) ||
    type.lineage.some(({ fields }) => [...fields.values()].some((field) => field.type?.of.name === "ActorContext"))
  );
}
