/** Map and Set, and the weak ones. */

import { call } from "../../eval/heap/calls.js";
import { advance, Cursor, iteratorOver, listOf, type View } from "../../eval/heap/cursors.js";
import { blur, store } from "../../eval/heap/escape.js";
import { callRepeatedly } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { derived, isSame } from "../../eval/heap/operators.js";
import { count, get } from "../../eval/heap/properties.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { UNDEFINED_TAG } from "../../eval/heap/turn.js";
import { BOOLEAN } from "../../eval/heap/types.js";
import { isPrimitive, known, Unknown } from "../../eval/heap/unknown.js";
import { type Builtin, builtins, type Call, ITERATOR, Plain, Table } from "../../eval/heap/values.js";
import { namespace } from "./objects.js";
import { withPrototype } from "./prototypes.js";

function tableOf({ runtime, self }: Call): Table {
  // Code that looks into a table is at work, even if it then finds nothing to do.
  runtime.turn?.acted();
  const table = self instanceof Plain ? self.data.inner : self;
  return table instanceof Table
    ? table
    : runtime.fail("TypeError", `${runtime.at.label} is not called on a Map or a Set`);
}

function find(runtime: Runtime, { data }: Table, key: Value): number {
  runtime.budget.spend(data.keys.length);
  const same = data.keys.findIndex((one) => Object.is(known(one), known(key)));
  return same >= 0 ? same : data.keys.findIndex((one) => isSame(runtime, one, key));
}

function put(runtime: Runtime, table: Table, key: Value, item: Value): void {
  if (table.data.vague) {
    runtime.turn?.acted();
    return void store(runtime, key, item);
  }
  if (table.data.isWeak && isPrimitive(known(key))) runtime.fail("TypeError", `${known(key)} cannot be held weakly`);
  const index = find(runtime, table, key);
  const { isSet, keys, items } = table.edit();
  if (index < 0) keys.push(key);
  if (!isSet) items[index < 0 ? items.length : index] = item;
}

function lookUp(given: Call): Value {
  const { runtime, args } = given;
  const table = tableOf(given);
  if (table.data.vague) return new Unknown({ heap: runtime.heap, at: table.site });
  const item = table.data.items[find(runtime, table, args[0])];
  if (runtime.turn?.data.tag === (args[0] ?? UNDEFINED_TAG)) runtime.turn.lookedUp(runtime, item);
  return item;
}

const add = (given: Call): Value => {
  put(given.runtime, tableOf(given), given.args[0], given.args[1]);
  return given.self;
};

const iterator = (view: View) => (given: Call) => iteratorOver(given.runtime, tableOf(given), view);

const METHODS = builtins({
  get: lookUp,
  set: add,
  add,
  has: (given) => {
    const { runtime, args } = given;
    const table = tableOf(given);
    if (table.data.vague) return derived(runtime, BOOLEAN);
    runtime.turn?.sought(runtime, args[0], table.data.keys);
    return find(runtime, table, args[0]) >= 0;
  },
  delete: (given) => {
    const table = tableOf(given);
    if (table.data.vague) return derived(given.runtime, BOOLEAN);
    const index = find(given.runtime, table, given.args[0]);
    if (index >= 0) for (const side of ["keys", "items"] as const) table.edit()[side].splice(index, 1);
    return index >= 0;
  },
  clear: (given) => void Object.assign(tableOf(given).edit(), { keys: [], items: [] }),
  keys: iterator("keys"),
  values: iterator("values"),
  entries: iterator("entries"),
  [ITERATOR]: (given) => iterator(tableOf(given).data.isSet ? "values" : "entries")(given),
  forEach: (given) => {
    const { runtime, args, site } = given;
    const table = tableOf(given);
    const cursor = new Cursor(runtime, table);
    while (!table.data.vague && advance(runtime, cursor)) {
      runtime.at = site;
      runtime.budget.spend(8);
      call(runtime, args[0], args[1], [cursor.data.item, cursor.data.key, given.self]);
    }
    if (table.data.vague) callRepeatedly(runtime, args.slice(0, 1), false, true);
  },
});

/** `table` is no table where the member is read from a prototype. */
export function tableMember(runtime: Runtime, table: Value, isSet: boolean, key: string): Value {
  if (table instanceof Table && table.data.isWeak && !/^(get|set|add|has|delete)$/.test(key)) return undefined;
  const method = (isSet ? key === "get" || key === "set" : key === "add") ? undefined : METHODS.get(key);
  if (method || !(table instanceof Table)) return method && runtime.native(method);
  if (key === "size") return table.data.vague ? count(runtime) : table.data.keys.length;
  if (
    !/^(union|intersection|difference|symmetricDifference|is(Sub|Super)setOf|isDisjointFrom|getOrInsert\w*)$/.test(key)
  )
    return undefined;
  blur(runtime, table);
  return new Unknown(runtime);
}

export function tableClass(name: string, isSet: boolean): Builtin {
  const construct = ({ runtime, args: [source] }: Call): Table => {
    const table = new Table(runtime, isSet);
    const { items, vague } =
      source === undefined || source === null ? { items: [], vague: false } : listOf(runtime, source).data;
    table.data.vague = vague;
    if (name.startsWith("Weak")) table.data.isWeak = true;
    for (const item of items)
      put(runtime, table, isSet ? item : get(runtime, item, 0), isSet ? undefined : get(runtime, item, 1));
    return table;
  };
  return namespace(name, new Map(), ({ runtime }) => runtime.fail("TypeError", `${name} is called without new`), {
    construct,
    member: withPrototype(isSet ? "Set" : "Map"),
    recognizes: (value) => value instanceof Table && value.data.isSet === isSet,
  });
}
