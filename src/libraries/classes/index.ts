/** The exports of a class-based library: its base class with what an actor inherits, and its system. */

import { Continuation } from "../../eval/heap/continuation.js";
import { escapeAll } from "../../eval/heap/escape.js";
import type { Value } from "../../eval/heap/heap.js";
import { isSame } from "../../eval/heap/operators.js";
import { Future, resolve } from "../../eval/heap/promises.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { cancel, PATIENT_DELAY, setTimer } from "../../eval/heap/timers.js";
import { Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, type Call, List, Model, Native, object, Plain } from "../../eval/heap/values.js";
import { log } from "../javascript/index.js";
import { namespace } from "../javascript/objects.js";
import { ClassActor, Dialect, send } from "./actor.js";
import { AKKAJS, type Library } from "./library.js";
import { Option, Reference, targetOf } from "./references.js";

const NOTHING = new Builtin("nothing", ({ runtime }) => new Unknown(runtime));
const EMPTY = new Builtin("empty", () => undefined);
const LOG: Builtin = new Builtin("log", log, { member: (runtime) => runtime.native(LOG) });

/** The prototype of the base class, and the objects such as `context` that hang from it. */
class Inheritance extends Model<{ dialect: Dialect; path: string; owner: Value }> {
  readonly kind = "inheritance";

  member(runtime: Runtime, key: string, self?: Value): Value {
    const { dialect, path } = this.data;
    const { members = {}, receive, hooks = {} } = dialect.library;
    const owner = path === "" ? self : this.data.owner;
    const actor = owner instanceof Plain && owner.data.inner instanceof ClassActor ? owner.data.inner : undefined;
    const name = path + key;
    if (Object.hasOwn(members, `${name}()`)) return new Native(runtime, GETTER, [owner, members[`${name}()`]]);
    const primitive = Object.hasOwn(members, name) ? members[name] : undefined;
    if (primitive === "log" || primitive === "nothing") return runtime.native(primitive === "log" ? LOG : NOTHING);
    const action = primitive && ACTIONS.get(primitive);
    if (primitive)
      return !actor
        ? new Unknown(runtime)
        : action
          ? new Native(runtime, action, [actor])
          : lookUp(runtime, actor, primitive);
    if (Object.keys(members).some((other) => other.startsWith(`${name}.`)))
      return new Inheritance(runtime, { dialect, path: `${name}.`, owner });
    if (path === "" && [receive, ...Object.values(hooks)].includes(key)) return runtime.native(EMPTY);
    // An entry of the config need not be complete, so what an instance has not declared may be inherited.
    const isAbsent = dialect.library === AKKAJS || /^(then|toJSON|name)$/.test(key) || !/^\w/.test(key);
    if (path === "") return isAbsent ? undefined : new Unknown(runtime, { outside: true });
    // A part of the library that the entry does not describe may well send to this actor.
    actor?.escape(runtime);
    return new Unknown(runtime, { outside: true });
  }

  override get exposed(): readonly Value[] {
    return [this.data.owner];
  }
}

const GETTER = new Builtin("getter", ({ runtime, held: [owner, primitive] }) =>
  owner instanceof Plain && owner.data.inner instanceof ClassActor
    ? lookUp(runtime, owner.data.inner, String(primitive))
    : new Unknown(runtime),
);

function lookUp(runtime: Runtime, actor: ClassActor, primitive: string): Value {
  const { dialect, current, parent } = actor.data;
  const { implicitSender, options } = dialect.library;
  const refer = (target: Value): Value =>
    implicitSender ? new Reference(runtime, { dialect, target, from: actor }) : target;
  if (primitive === "system") return new ActorSystem(runtime, { guardian: actor.root });
  if (primitive === "self" || primitive === "children")
    return primitive === "self" ? refer(actor) : new List(runtime, actor.family(runtime).map(refer));
  const outside = (): Value => new Unknown(runtime, { outside: true, sorts: Sort.object });
  // What a listener sends comes from outside too, but the sender that it names, or its ask, is known.
  const isAnonymous = current?.data.origin === "outside" && current.data.sender === undefined;
  const isFromOutside = primitive === "parent" ? actor.isOpen && parent === actor.root : isAnonymous;
  const target = isFromOutside ? outside() : primitive === "parent" ? parent : current?.data.sender;
  return options ? new Option(runtime, { value: target && refer(target) }) : refer(target);
}

const own = ({ runtime, held }: Call): ClassActor => {
  runtime.turn?.acted();
  return held[0] as ClassActor;
};

const TELL = new Continuation((runtime, [actor, message]) => send(runtime, actor, message, undefined));

function cancelTimer(given: Call): void {
  const { runtime, args } = given;
  const actor = own(given);
  const timers = runtime.world.data.timers.filter(({ data }) => data.owner === actor && data.id !== undefined);
  for (const timer of timers) if (args.length === 0 || isSame(runtime, timer.data.id, args[0])) cancel(runtime, timer);
}

const tellLater =
  (repeats: boolean) =>
  (given: Call): void => {
    const {
      runtime,
      args: [id, message, delay, first],
    } = given;
    cancelTimer(given);
    runtime.as(own(given), () =>
      setTimer(
        runtime,
        { delay: first === undefined || first === delay ? delay : new Unknown(runtime), repeats, id },
        TELL,
        [own(given), message],
      ),
    );
  };

const ACTIONS = builtins({
  spawn: (given) => own(given).spawn(given.runtime, given.args[0], given.args[1]),
  become: (given) => {
    const { behaviors } = own(given).edit();
    if (given.args[1] !== false) behaviors.pop();
    behaviors.push(given.args[0]);
  },
  unbecome: (given) => void own(given).edit().behaviors.pop(),
  stash: (given) => {
    const actor = own(given);
    const { current } = actor.data;
    if (!current) given.runtime.fail("Error", `${actor.name} stashes while it handles no message`);
    else actor.edit().stash.push(current);
  },
  unstash: (given) => own(given).unstash(given.runtime),
  stop: (given) => {
    const target = given.args.length > 0 ? targetOf(given.args[0]) : own(given);
    if (target instanceof ClassActor) target.poison(given.runtime);
  },
  watch: (given) => {
    const {
      runtime,
      args: [reference, custom],
    } = given;
    const [watcher, target] = [own(given), targetOf(reference)];
    if (!(target instanceof ClassActor)) return watcher.escape(runtime);
    const type = runtime.native(exportsOf(watcher.library).terminated);
    const message = custom ?? object(runtime, { actor: target }, get(runtime, type, "prototype"));
    if (target.isLive) target.edit().watchers.push(watcher, message);
    else target.notify(runtime, watcher, message);
    return reference;
  },
  "tell-later": tellLater(false),
  "tell-repeatedly": tellLater(true),
  "cancel-timer": cancelTimer,
});

const SHUT_DOWN: Continuation = new Continuation((runtime, [guardian, future]) => {
  const isAwaiting = (actor: ClassActor): boolean => actor.data.busy || actor.family(runtime).some(isAwaiting);
  if (isAwaiting(guardian as ClassActor))
    return void setTimer(runtime, { delay: PATIENT_DELAY }, SHUT_DOWN, [guardian, future]);
  (guardian as ClassActor).stop(runtime);
  resolve(runtime, future as Future, undefined);
});

const SYSTEM = builtins({
  spawn: (given) => own(given).spawn(given.runtime, given.args[0], given.args[1]),
  select: (given) => {
    const [path] = given.args;
    const names =
      typeof path === "string" && !/[*?]|\.\./.test(path)
        ? /(?:^|\/)user\/(.+)$/.exec(path)?.[1]?.split("/")
        : undefined;
    const found = names?.reduce((actor: ClassActor | undefined, name) => actor?.child(given.runtime, name), own(given));
    if (!found) escapeAll(given.runtime, given.runtime.world.data.actors);
    return found ?? new Unknown(given.runtime);
  },
  // The system ends once its mailboxes have run empty, which is when a patient timer fires.
  terminate: (given) => {
    const future = new Future(given.runtime);
    setTimer(given.runtime, { delay: PATIENT_DELAY }, SHUT_DOWN, [own(given), future]);
    return future;
  },
});

class ActorSystem extends Model<{ guardian: ClassActor }> {
  readonly kind = "actor system";

  member(runtime: Runtime, key: string): Value {
    const { guardian } = this.data;
    const members = guardian.library.system?.members ?? {};
    const primitive = Object.hasOwn(members, key) ? members[key] : undefined;
    if (primitive === "log" || primitive === "nothing") return runtime.native(primitive === "log" ? LOG : NOTHING);
    const method = primitive && SYSTEM.get(primitive);
    return method
      ? new Native(runtime, method, [guardian])
      : key === "then"
        ? undefined
        : new Unknown(runtime, { outside: true });
  }

  override get exposed(): readonly Value[] {
    return [this.data.guardian];
  }
}

interface Exports {
  readonly dialect: Dialect;
  readonly module: Builtin;
  readonly terminated: Builtin;
}

const known = new WeakMap<Library, Exports>();

export function exportsOf(library: Library): Exports {
  const exports = known.get(library) ?? describe(library);
  known.set(library, exports);
  return exports;
}

function describe(library: Library): Exports {
  const dialect = new Dialect(library);
  const classWith = (
    name: string,
    prototype: (runtime: Runtime) => Value,
    recognizes?: Builtin["traits"]["recognizes"],
  ): Builtin => {
    const member = (runtime: Runtime, key: string): Value =>
      key === "prototype" ? runtime.constant(prototype, () => prototype(runtime)) : undefined;
    return new Builtin(name, () => undefined, { member, recognizes });
  };
  const inherits = (value: Value): boolean =>
    value instanceof Inheritance || (value instanceof Plain && inherits(value.data.prototype));
  const base = classWith(
    library.actor,
    (runtime) => new Inheritance(runtime, { dialect, path: "", owner: undefined }),
    inherits,
  );
  const terminated = classWith("Terminated", (runtime) => object(runtime));
  const create = ({ runtime }: Call): Value =>
    new ActorSystem(runtime, { guardian: ClassActor.guardian(runtime, dialect) });
  const { members = {}, export: systemName = "" } = library.system ?? {};
  const creators = builtins(
    Object.fromEntries(Object.keys(members).flatMap((key) => (members[key] === "create" ? [[key, create]] : []))),
  );
  const exported = new Map([
    [library.terminated ?? "", terminated],
    [systemName, namespace(systemName, creators, create)],
    [library.actor, base],
  ]);
  return { dialect, terminated, module: namespace(library.module, exported) };
}
