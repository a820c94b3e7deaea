/** The rules for records and arrays, whether immutable, private, shared or summarized. */
import type { Operator } from "../../ir/ir.js";
import { present } from "../../support/errors.js";
import type { Operation, RecordSite } from "./code.js";
import type { Context } from "./context.js";
import { fits, hasType, wrongType } from "./evaluate.js";
import { type Interval, intervalOf } from "./intervals.js";
import { share } from "./sharing.js";
import { fork, type Successors, type Thread } from "./thread.js";
import type { OwnedValue, RecordValue } from "./values.js";

type Fill = Extract<Operator, { kind: "fill" }>;
type Access = Extract<Operator, { kind: "get" | "set" }>;
type Length = Extract<Operator, { kind: "length" }>;

const MAX_EXACT_LENGTH = 100_000;
const EVERY_INTEGER: Interval = { low: Number.NEGATIVE_INFINITY, high: Number.POSITIVE_INFINITY };

/** The ways to go on: `true` for success, or a fault. */
function ways(succeeds: boolean, fault: string | false): (true | string)[] {
  return [...(succeeds ? [true as const] : []), ...(fault ? [fault] : [])];
}

export function fill(context: Context, thread: Thread, operation: Operation, { label, mutable }: Fill): Successors {
  const forks = context.force(thread, operation.operands, 1);
  if (forks) return forks;
  const { values, store, options } = context;
  const [length = values.void, item = values.void] = context.operands(thread, operation);
  options.concrete?.observer?.compared(operation, length, values.integer(0n));
  const { low, high } = intervalOf(length) ?? EVERY_INTEGER;
  const site = present(operation.record);
  const fault =
    (low < 0 || fits(length, "integer") !== true) && wrongType(label, "length of 0 or more", length, thread.heap);
  return fork(thread, ways(high >= 0 && fits(length, "integer") !== false, fault), (copy, way) => {
    if (way !== true) return copy.fail(way, operation.span);
    if (low === high && high <= MAX_EXACT_LENGTH) {
      return context.finish(
        copy,
        operation,
        context.allocate(copy, site, mutable, new Array<OwnedValue>(high).fill(item)),
      );
    }
    if (options.concrete) return context.overflow(copy, operation);
    return context.finish(copy, operation, store.summarize(site, values.range(Math.max(low, 0), high), [item]));
  });
}

/** `contents` is given when the thread is to access a shared record now. Without it, the thread stops before that. */
export function access(
  context: Context,
  thread: Thread,
  operation: Operation,
  operator: Access | Length,
  contents: RecordValue | undefined,
): Successors {
  const forks = context.force(thread, operation.operands, 2);
  if (forks) return forks;
  const { values, options } = context;
  const [reference = values.void, index = values.void, item = values.void] = context.operands(thread, operation);
  if (!("site" in reference) || !hasType(reference, operator.shape)) {
    return thread.fail(wrongType(operator.label, operator.shape.name, reference, thread.heap), operation.span);
  }
  if (reference.kind === "summary")
    return accessSummary(context, thread, operation, operator, reference.site, index, item);
  const record =
    reference.kind === "record" ? reference : reference.kind === "private" ? thread.heap[reference.index] : contents;
  if (!record) {
    const settled = operator.kind === "length" || operator.settled === true;
    if (reference.kind === "shared") thread.pending = { kind: "access", record: reference.record, settled };
    return undefined;
  }
  const length = values.integer(BigInt(record.fields.length));
  if (operator.kind === "length") return context.finish(thread, operation, length);

  options.concrete?.observer?.compared(operation, index, length);
  options.concrete?.observer?.compared(operation, index, values.integer(0n));
  const { low, high } = intervalOf(index) ?? EVERY_INTEGER;
  const choices: (number | string)[] = [];
  const last = fits(index, "integer") === false ? -1 : Math.min(high, record.fields.length - 1);
  for (let position = Math.max(low, 0); position <= last; position++) choices.push(position);
  if (!operator.inRange && (low < 0 || high >= record.fields.length))
    choices.push(indexFault(context, thread, operator, index, length));
  return fork(thread, choices, (copy, position) => {
    const tell = (text: () => string): void => {
      if (reference.kind !== "shared") return;
      const place =
        operator.shape.fields?.length === 1 ? operator.label : `item ${position} of a ${operator.shape.name}`;
      const settled = "settled" in operator;
      copy.emit({
        kind: "access",
        record: reference.record,
        site: operation,
        text: text().replace("%", () => place),
        settled,
      });
    };
    if (typeof position === "string") return copy.fail(position, operation.span);
    const old = present(record.fields[position]);
    if (operator.kind === "get") {
      tell(() => (old.kind === "unset" ? "reads %" : `reads % as ${context.write(copy, old)}`));
      if (old.kind !== "unset") return context.finish(copy, operation, old);
      return operator.whenUnset === undefined ? [] : copy.fail(operator.whenUnset, operation.span);
    }
    tell(() => `sets % to ${context.write(copy, item)}`);
    const bound = context.store.bind(operation, item);
    const [stored = bound] = reference.kind === "shared" ? share(context, copy, [bound], [bound]) : [];
    if (operator.copies)
      return context.finish(
        copy,
        operation,
        context.allocate(copy, record.site, false, record.fields.with(position, stored)),
      );
    const changed = values.record(record.site, record.fields.with(position, stored));
    options.budget.charge(8 + record.fields.length + (copy.heap.length >> 3));
    if (reference.kind === "shared") copy.emit({ kind: "publish", record: reference.record, contents: changed });
    else if (reference.kind === "private") copy.heap = copy.heap.with(reference.index, changed);
    return context.finish(copy, operation, values.void);
  });
}

function indexFault(
  context: Context,
  thread: Thread,
  { label }: Access,
  index: OwnedValue,
  length?: OwnedValue,
): string {
  if (fits(index, "integer") !== true) return wrongType(label, "integer", index, thread.heap);
  if (index.kind !== "integer" || !length) return `${label} got an index that is out of range`;
  return `${label} got index ${index.value}, but the length is ${context.write(thread, length)}`;
}

/** A summary stands for many records, so a write only adds to what a field may hold. */
function accessSummary(
  context: Context,
  thread: Thread,
  operation: Operation,
  operator: Access | Length,
  site: RecordSite,
  index: OwnedValue,
  item: OwnedValue,
): Successors {
  const { store, values } = context;
  if (operator.kind === "length") return context.finish(thread, operation, store.length(site).value);
  const length = intervalOf(store.read(store.length(site))[0]) ?? EVERY_INTEGER;
  const { low, high } = intervalOf(index) ?? EVERY_INTEGER;
  const field = store.field(site, low);
  const { whenUnset, inRange } = operator;
  const unset = operator.kind === "get" && whenUnset && store.read(field).some(({ kind }) => kind === "unset");
  const outside = !inRange && (low < 0 || high >= length.low) && indexFault(context, thread, operator, index);
  const inside = high >= 0 && low < length.high && fits(index, "integer") !== false;
  return fork(thread, ways(inside, unset ? whenUnset : outside), (copy, way) => {
    if (way !== true) return copy.fail(way, operation.span);
    if (operator.kind === "set") store.join(field, item);
    return context.finish(
      copy,
      operation,
      operator.kind === "get" ? field.value : operator.copies ? values.summary(site) : values.void,
    );
  });
}
