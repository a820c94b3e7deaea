/** The exports of `xstate`, `xstate/actions`, `xstate/guards` and `xstate/actors`. */
import { escapeAll } from "../../eval/heap/escape.js";
import { show } from "../../eval/heap/faults.js";
import type { Value } from "../../eval/heap/heap.js";
import { isSame } from "../../eval/heap/operators.js";
import { get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { type Builtin, builtins, type Call, List, Native, object } from "../../eval/heap/values.js";
import { namespace } from "../javascript/objects.js";
import { XActor } from "./actor.js";
import { describes } from "./chart.js";
import { CREATORS } from "./creators.js";
import { VERSION_4 } from "./definition.js";
import { COMBINED_GUARD } from "./guards.js";
import { xstateHost } from "./host.js";
import { createMachine, Logic, type LogicKind, simpleLogic, withImplementations } from "./logic.js";
import { awaitActor } from "./observers.js";
import { approximate } from "./references.js";

function createActor({ runtime, args: [logic, given], site }: Call): Value {
  const options = given ?? object(runtime);
  if (!(logic instanceof Logic)) {
    escapeAll(runtime, [logic, options]);
    return new Unknown(runtime);
  }
  const keys = ["id", "systemId", "input", "parent", "snapshot", "state", "inspect", "logger", "clock"];
  const [id, systemId, input, parent, restored, state, inspect, logger, clock] = keys.map((key) =>
    get(runtime, options, key),
  );
  const snapshot = restored ?? state;
  escapeAll(runtime, [inspect, logger]);
  runtime.at = site;
  const actor = XActor.create(runtime, logic, {
    key: "x:0",
    id: id ?? "x:0",
    systemId,
    input,
    parent,
    wantsSnapshots: false,
  });
  runtime.at = site;
  if (clock !== undefined) {
    const assumption = `the clock of ${actor.name} keeps real time`;
    if (options instanceof Unknown) runtime.assume(assumption);
    else approximate(runtime, assumption);
  }
  if (snapshot) {
    const assumption = `the snapshot that ${actor.name} is restored from is one that it can reach by itself`;
    actor.escape(runtime);
    // It starts afresh here. A snapshot from outside may be absent, but one that the program has made is not.
    if (snapshot instanceof Unknown && snapshot.data.outside) runtime.assume(assumption);
    else approximate(runtime, assumption);
  }
  return actor;
}

function assertEvent({ runtime, args: [event, wanted] }: Call): void {
  const type = get(runtime, event, "type");
  const descriptors = wanted instanceof List ? wanted.data.items : [wanted];
  const isMatch = (descriptor: Value): boolean =>
    typeof descriptor === "string" && typeof type === "string"
      ? describes(descriptor, type)
      : isSame(runtime, descriptor, type);
  if (!descriptors.some(isMatch))
    runtime.fail(
      "Error",
      `assertEvent expects ${descriptors.map((one) => show(one)).join(" or ")}, but the event is ${show(type)}`,
    );
}

/** What `setup` returns holds the objects that were given to it and to each `extend`. */
function implementationsOf(runtime: Runtime, held: readonly Value[]): Map<string, Value> {
  return held.reduce((all: Map<string, Value>, given) => withImplementations(runtime, all, given), new Map());
}

const SETUP_RESULT: Builtin = namespace(
  "setup",
  new Map([
    ...builtins({
      createMachine: ({ runtime, held, args }) =>
        createMachine(runtime, args[0], implementationsOf(runtime, held), get(runtime, held[0], "types")),
      extend: ({ runtime, held, args }) => new Native(runtime, SETUP_RESULT, [...held, args[0]]),
      createStateConfig: ({ args }) => args[0],
      createAction: ({ args }) => args[0],
    }),
    ...CREATORS,
  ]),
);

const from =
  (type: LogicKind) =>
  ({ runtime, args }: Call) =>
    simpleLogic(runtime, type, args);
const combine =
  (name: string) =>
  ({ runtime, args }: Call) =>
    new Native(runtime, COMBINED_GUARD, [name, args[0]]);

function version4({ runtime, site }: Call): Value {
  xstateHost(runtime).skip(VERSION_4, site.span, site.span);
  return new Unknown(runtime);
}

const EXPORTS = new Map([
  ...CREATORS,
  ...builtins({
    setup: ({ runtime, args }) => new Native(runtime, SETUP_RESULT, [args[0] ?? object(runtime)]),
    createMachine: (given) => {
      const {
        runtime,
        args: [config, options],
      } = given;
      if (options !== undefined && get(runtime, options, "services") !== undefined) return version4(given);
      return createMachine(runtime, config, implementationsOf(runtime, [options]), undefined);
    },
    Machine: version4,
    createActor,
    interpret: createActor,
    stop: ({ runtime, args }) =>
      (CREATORS.get("stopChild") as Builtin).call({ runtime, args, self: undefined, held: [], site: runtime.at }),
    fromPromise: from("promise"),
    fromCallback: from("callback"),
    fromTransition: from("transition"),
    fromObservable: from("observable"),
    fromEventObservable: from("event-observable"),
    and: combine("and"),
    or: combine("or"),
    not: combine("not"),
    stateIn: combine("stateIn"),
    assertEvent,
    waitFor: (given) => awaitActor(given, true),
    toPromise: (given) => awaitActor(given, false),
  }),
]);

export const XSTATE = namespace("xstate", EXPORTS);
