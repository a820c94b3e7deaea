/** Actor logic: a machine with its implementations, or one of the `from...` kinds. */
import type { Maker, Site, Value } from "../../eval/heap/heap.js";
import { get, ownKeys } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { ANY, type Type } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, Closure, Model, Native, object, Plain } from "../../eval/heap/values.js";
import { spanKey } from "../../support/location.js";
import { scriptHost } from "../javascript/host.js";
import type { Chart } from "./chart.js";
import { define, Unreadable, VERSION_4 } from "./definition.js";
import { xstateHost } from "./host.js";

export const SECTIONS = ["actions", "guards", "actors", "delays"] as const;
export type Section = (typeof SECTIONS)[number];

/** An implementation under this name stands for all whose names are not known. */
const ANY_NAME = "\0";

export type LogicKind = "machine" | "promise" | "callback" | "transition" | "observable" | "event-observable";

export class Logic extends Model<{
  type: LogicKind;
  /** Where it was defined, and where `provide` made this version of it. */
  site: Site;
  providedAt: Site | undefined;
  chart: Chart | undefined;
  /** What the chart refers to, or the arguments of `from...`. */
  values: readonly Value[];
  /** By section and name, with a space between. */
  implementations: Map<string, Value>;
  /** The object that carries the declared types of events and input; or the promise logic that this one replaces. */
  types: Value;
}> {
  readonly kind = "logic";

  member(runtime: Runtime, key: string): Value {
    if (key === "provide") return new Native(runtime, PROVIDE, [this]);
    return key === "id" && this.data.chart
      ? this.data.chart.root.id
      : key === "then"
        ? undefined
        : new Unknown(runtime);
  }

  get name(): string {
    const { chart, site, type } = this.data;
    const id = chart?.root.id;
    return id && id !== "(machine)"
      ? id
      : (this.variable ?? `${type === "machine" ? "the machine" : type} at line ${site.span.line}`);
  }

  /** The name that the source gives it. */
  variable: string | undefined;

  /** The implementation of that name, or an unknown if code that is not part of this system may provide one. */
  implementation(runtime: Runtime, section: Section, name: string): Value {
    const { implementations, providedAt } = this.data;
    if (!providedAt && xstateHost(runtime).isProvidedLater(section, name))
      return new Unknown(runtime, { outside: true });
    return implementations.get(`${section} ${name}`) ?? implementations.get(`${section} ${ANY_NAME}`);
  }

  names(section: Section): string[] {
    return [...this.data.implementations.keys()].flatMap((key) =>
      key.startsWith(`${section} `) ? key.slice(section.length + 1) : [],
    );
  }

  /** The logic that its definition names for children. */
  get children(): Logic[] {
    const { implementations, values } = this.data;
    return [...implementations.values(), ...values].filter((value) => value instanceof Logic);
  }

  /** Where it was defined, and where this version of it was made. */
  get places(): string[] {
    return [this.data.site, this.data.providedAt].flatMap((site) => (site ? spanKey(site.span) : []));
  }

  /** The declared type of its promise. Logic that is provided has the type of the logic that it replaces. */
  promised(runtime: Runtime): Type {
    const { site, values, types } = this.data;
    const [code] = values;
    const all = [
      xstateHost(runtime).types.promisedAt(site.span),
      code instanceof Closure ? scriptHost(runtime).declarations.result(code.data.routine) : ANY,
    ];
    return all.find(({ parts }) => !parts.undeclared) ?? (types instanceof Logic ? types.promised(runtime) : ANY);
  }

  /** Code that has the definition can start it. */
  override escape({ observations }: Runtime): void {
    if (this.data.chart) observations.handlers.isOpen = true;
  }

  cover(runtime: Runtime): void {
    for (const place of this.places) runtime.observations.covered.add(place);
  }
}

/** Adds the sections of an object such as `setup` takes. */
export function withImplementations(
  runtime: Runtime,
  base: ReadonlyMap<string, Value>,
  given: Value,
): Map<string, Value> {
  const implementations = new Map(base);
  for (const section of given === undefined ? [] : SECTIONS) {
    const table = get(runtime, given, section);
    const keys = ownKeys(table);
    if (!keys) {
      for (const key of implementations.keys()) if (key.startsWith(`${section} `)) implementations.delete(key);
      implementations.set(`${section} ${ANY_NAME}`, new Unknown(runtime));
    }
    for (const name of keys ?? (table instanceof Plain ? table.data.properties.keys() : [])) {
      implementations.set(`${section} ${name}`, get(runtime, table, name));
    }
  }
  return implementations;
}

function finish(runtime: Runtime, logic: Logic): Logic {
  logic.variable = scriptHost(runtime).nameAt(logic.data.site.span);
  xstateHost(runtime).defined(logic, logic.site);
  runtime.pin(logic);
  return logic;
}

export function createMachine(
  runtime: Runtime,
  config: Value,
  implementations: Map<string, Value>,
  declared: Value,
): Value {
  const site = runtime.at;
  try {
    if (xstateHost(runtime).usesVersion4(site.span.file)) throw new Unreadable(VERSION_4, site);
    const { chart, values } = define(runtime, config);
    const types = declared ?? get(runtime, config, "types");
    runtime.at = site;
    return finish(
      runtime,
      new Logic(runtime, { type: "machine", site, providedAt: undefined, chart, values, implementations, types }),
    );
  } catch (signal) {
    if (!(signal instanceof Unreadable)) throw signal;
    xstateHost(runtime).skip(signal.reason, signal.site.span, site.span);
    return new Unknown(runtime);
  }
}

export function simpleLogic(maker: Maker & Runtime, type: LogicKind, values: readonly Value[]): Logic {
  const data = {
    type,
    site: maker.at,
    providedAt: undefined,
    chart: undefined,
    values,
    implementations: new Map(),
    types: undefined,
  };
  const logic = new Logic(maker, data);
  logic.variable = scriptHost(maker).nameAt(maker.at.span);
  return logic;
}

function isPromise(value: Value): value is Logic {
  return value instanceof Logic && value.data.type === "promise";
}

const PROVIDE = new Builtin("provide", ({ runtime, held, args, site }) => {
  const { data } = held[0] as Logic;
  const implementations = withImplementations(runtime, data.implementations, args[0] ?? object(runtime));
  for (const [key, logic] of implementations) {
    const replaced = data.implementations.get(key);
    if (logic === replaced || !isPromise(logic) || !isPromise(replaced)) continue;
    const typed = new Logic({ heap: runtime.heap, at: logic.site }, { ...logic.data, types: replaced });
    implementations.set(key, Object.assign(typed, { variable: logic.variable }));
  }
  return finish(runtime, new Logic(runtime, { ...data, providedAt: site, implementations }));
});
