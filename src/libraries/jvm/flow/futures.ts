/** Futures of both languages. A callback is run at once, in a context that says that it runs later. */
import { type EffectPath, Mark, marked, NO_EFFECT } from "../../../flow/effect-paths.js";
import { force } from "../../../flow/interpreter/arguments.js";
import { attempt, callFunction, otherwise } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import {
  type FlowCall,
  lazily,
  type MethodModel,
  type MethodModels,
  type PathResults,
} from "../../../flow/interpreter/library.js";
import { cast } from "../../../flow/interpreter/objects.js";
import { isCallOnFuture } from "../../../flow/jvm/future-calls.js";
import { FlowCell, type FlowSet, type FormData, Model, NOTHING } from "../../../flow/tokens.js";
import type { FailureCause } from "../../../model/protocols.js";
import { type Location, spanKey } from "../../../support/location.js";
import { sidesOf } from "./choices.js";
import { elementsOf, isCollection, mapUnknown, sequenceOf } from "./collections.js";

/** The subject says whether it is complete from the start. */
const FUTURE = new Model<boolean>("Future", { className: "scala.concurrent.Future" });
const PROMISE = new Model<{ readonly value: FlowCell; readonly causes: FlowCell }>("Promise");
export const CAUSE = new Model<FailureCause>("Cause");
const CALLBACK = new Model<Location>("Callback");

export interface FutureParts {
  readonly value: FlowSet;
  /** Why it may fail. */
  readonly causes: FlowSet;
  /** The calls whose callbacks have run by the time that it is complete. */
  readonly callbacks: FlowSet;
  readonly isComplete?: boolean;
}

export function causeOf({ values }: FlowInterpreter, cause: FailureCause, key: unknown = cause.location): FlowSet {
  return values.token(values.form(CAUSE, key, () => ({ kind: "model", model: CAUSE, subject: cause }), true)).alone;
}

export function futureOf(
  { values }: FlowInterpreter,
  { value, causes, callbacks, isComplete = false }: FutureParts,
): FlowSet {
  return values.model(FUTURE, isComplete, value, causes, callbacks);
}

/** One that comes from code that is not followed may fail. */
export function partsOf({ flow, site, label }: FlowCall, future: FlowSet): FutureParts {
  const { values } = flow;
  const all = future.tokens.map((token): FutureParts => {
    const { form } = token;
    const part = (index: number): FlowSet => values.part(token, index);
    if (FUTURE.has(token))
      return { value: part(0), causes: part(1), callbacks: part(2), isComplete: FUTURE.subjectOf(token) };
    const cells = PROMISE.subjectOf(token);
    if (cells)
      return {
        value: flow.readOr(cells.value, () => values.any),
        causes: values.read(cells.causes),
        callbacks: NOTHING,
      };
    const declared = (): FlowSet =>
      values.typed(form.kind === "typed" && form.type.of.isKind("Stage") ? form.type.args[0] : undefined);
    const value = isCollection(token) ? elementsOf(flow, token.alone) : declared();
    const name = label.split(".").slice(0, -1).join(".");
    return { value, causes: causeOf(flow, { name, location: site }), callbacks: NOTHING };
  });
  const of = (part: "value" | "causes" | "callbacks"): FlowSet => values.join(all.map((one) => one[part]));
  return {
    value: of("value"),
    causes: of("causes"),
    callbacks: of("callbacks"),
    isComplete: all.every((one) => one.isComplete),
  };
}

export function errorOf({ values }: FlowInterpreter): FlowSet {
  return values.ofClass("java.lang.Exception");
}

export function mayFail({ effects }: FlowInterpreter, site: Location, causes: FlowSet): EffectPath {
  return effects.of(`${spanKey(site)} ${causes.id}`, { kind: "fail", site, causes: CAUSE.subjectsIn(causes) });
}

interface Continued extends FutureParts {
  readonly path: EffectPath;
}

/** Runs code on another thread. What it throws is a cause of failure, and with `isWork` so is any call of unknown code. */
export function later(
  call: FlowCall,
  after: "success" | "failure",
  work: () => PathResults,
  isWork = false,
): Continued {
  const { flow, site } = call;
  const results = flow.within({ ...flow.context, callback: site }, work);
  const { value, path } = flow.collapsed(results);
  const causes = results.some((one) => one.isThrown || (isWork && one.path.marks & Mark.mayThrow))
    ? causeOf(flow, { name: "", location: site })
    : NOTHING;
  return { value, causes, callbacks: flow.values.model(CALLBACK, site), path: flow.effects.postponed(path, after) };
}

type Callback = (call: FlowCall, input: FlowSet) => PathResults;

interface Stage {
  readonly success?: Callback;
  readonly failure?: Callback;
  /** The callbacks give futures. */
  readonly isFlat?: boolean;
  /** The result is that of the future before. */
  readonly passesOn?: boolean;
}

function stage({ success, failure, isFlat, passesOn }: Stage): MethodModel {
  return (call) => {
    const { flow, receiver, signature, name } = call;
    const { values } = flow;
    const before = partsOf(call, receiver);
    const runsNow = before.isComplete && signature.isJava && !name.endsWith("Async");
    const run = (
      callback: Callback | undefined,
      after: "success" | "failure",
      input: FlowSet,
    ): Continued | undefined => {
      if (!callback) return undefined;
      const work = (): PathResults => callback(call, input);
      const done = runsNow
        ? { ...flow.collapsed(work()), causes: NOTHING, callbacks: NOTHING }
        : later(call, after, work);
      if (!isFlat) return done;
      const inner = partsOf(
        call,
        values.filter(done.value, (token) => !UNRECOVERED.has(token)),
      );
      const value = values.union(
        inner.value,
        values.filter(done.value, (token) => UNRECOVERED.has(token)),
      );
      return {
        ...done,
        value,
        causes: values.union(done.causes, inner.causes),
        callbacks: values.union(done.callbacks, inner.callbacks),
      };
    };
    const succeeded = run(success, "success", before.value);
    const failed = before.causes === NOTHING ? undefined : run(failure, "failure", errorOf(flow));
    const both = [succeeded, failed].filter((one) => one !== undefined);
    const of = (part: "value" | "causes" | "callbacks"): FlowSet => values.join(both.map((one) => one[part]));
    const isLeft = failed?.value.tokens.some((token) => UNRECOVERED.has(token));
    const caught = (cause: FailureCause): FlowSet =>
      cause.isCaught ? causeOf(flow, cause, cause) : causeOf(flow, { ...cause, isCaught: true }, cause);
    const left =
      !failed || passesOn
        ? before.causes
        : isLeft
          ? values.join(
              CAUSE.subjectsIn(before.causes)
                .slice(0, 1)
                .filter((one) => !one.isCaught)
                .map(caught),
            )
          : NOTHING;
    const value = passesOn ? before.value : values.union(success ? NOTHING : before.value, of("value"));
    const result = futureOf(flow, {
      value: values.filter(value, (token) => !UNRECOVERED.has(token)),
      causes: values.union(left, of("causes")),
      callbacks: values.union(before.callbacks, of("callbacks")),
      isComplete: runsNow && !isFlat,
    });
    const path = both.reduce((all, one) => all.followedBy(one.path), NO_EFFECT);
    // What a chain of callbacks does with a reply address is joined, so it is not told apart from keeping that.
    const kept = flow.library.keep(values.join(call.args), call.site);
    const isUnsure = path.all.length > 0 && CAUSE.subjectsIn(before.causes).some(({ isCaught }) => !isCaught);
    return flow.give(
      result,
      (isUnsure ? path.followedBy(mayFail(flow, call.site, before.causes)) : path).followedBy(kept),
    );
  };
}

/** What a callback gives that has no case for the failure. */
const UNRECOVERED = new Model<undefined>("Unrecovered");

function functionOf({ args }: FlowCall, index = 0): FlowSet {
  return args.filter(({ hasFunction }) => hasFunction).at(index) ?? args[0] ?? NOTHING;
}

const total: Callback = (call, input) => callFunction(call.flow, functionOf(call), [input], call.site);
const partial: Callback = (call, input) =>
  otherwise(call.flow, attempt(call.flow, functionOf(call), input, call.site), () =>
    call.flow.values.model(UNRECOVERED, undefined),
  );
const asTry =
  (qualified: string): Callback =>
  (call, input) =>
    partial(call, call.flow.values.known(qualified, input));
const ON_TRY = { success: asTry("scala.util.Success"), failure: asTry("scala.util.Failure") };
const ON_PAIR: Stage = {
  success: (call, value) => callFunction(call.flow, functionOf(call), [value, call.flow.values.null], call.site),
  failure: (call, error) => callFunction(call.flow, functionOf(call), [call.flow.values.null, error], call.site),
};

function transform(call: FlowCall): ReturnType<MethodModel> {
  const { flow, args } = call;
  if (args.filter(({ hasFunction }) => hasFunction).length > 1) return stage({ success: total })(call);
  const unwrapping =
    (callback: Callback): Callback =>
    (own, input) =>
      flow.after(callback(own, input), (outcome) =>
        flow.values.map(outcome, (token) => {
          const sides = sidesOf(flow, token);
          return flow.values.join(
            sides.map((side) => (side.isPresent ? side.content : flow.values.model(UNRECOVERED, undefined))),
          );
        }),
      );
  return stage({ success: unwrapping(ON_TRY.success), failure: unwrapping(ON_TRY.failure) })(call);
}

function start(call: FlowCall): PathResults {
  const { flow, args, site, signature } = call;
  const [body = NOTHING] = args;
  const done = later(
    call,
    "success",
    () => (signature.isJava ? callFunction(flow, body, [], site) : force(flow, body)),
    true,
  );
  return flow.give(futureOf(flow, done), done.path);
}

function wait(call: FlowCall, future: FlowSet): FlowSet {
  const { value, callbacks } = partsOf(call, future);
  call.flow.library.await(CALLBACK.subjectsIn(callbacks));
  return value;
}

function gather(call: FlowCall, futures: FlowSet): FlowSet {
  const parts = partsOf(call, futures);
  return futureOf(call.flow, { ...parts, value: sequenceOf(call.flow, [parts.value]), isComplete: false });
}

function promise({ flow, site }: FlowCall): FlowSet {
  const describe = (): FormData => ({
    kind: "model",
    model: PROMISE,
    subject: { value: new FlowCell(), causes: new FlowCell() },
  });
  return flow.values.token(flow.values.form(site, flow.context.agent, describe, true)).alone;
}

const STAGES: Readonly<Record<string, MethodModel>> = {
  map: stage({ success: total }),
  flatMap: stage({ success: total, isFlat: true }),
  foreach: stage({ success: total }),
  collect: stage({ success: partial }),
  filter: stage({ success: total, passesOn: true }),
  withFilter: stage({ success: total, passesOn: true }),
  recover: stage({ failure: partial }),
  recoverWith: stage({ failure: partial, isFlat: true }),
  andThen: stage({ ...ON_TRY, passesOn: true }),
  transform,
};

/** Only futures have these, so the receiver is one whatever is known of it. */
const OWN_STAGES: MethodModels = {
  onComplete: stage({ ...ON_TRY, passesOn: true }),
  onSuccess: stage({ success: partial }),
  // The options of a backoff supervisor have this name too.
  onFailure: (call) => (call.args[0]?.hasFunction ? stage({ failure: partial, passesOn: true })(call) : undefined),
  transformWith: stage({ ...ON_TRY, isFlat: true }),
  "thenApply|thenApplyAsync|thenAccept|thenAcceptAsync|thenRun|thenRunAsync|thenCombine|thenCombineAsync": stage({
    success: total,
  }),
  "thenCompose|thenComposeAsync": stage({ success: total, isFlat: true }),
  "exceptionally|exceptionallyAsync": stage({ failure: total }),
  exceptionallyCompose: stage({ failure: total, isFlat: true }),
  "whenComplete|whenCompleteAsync": stage({ ...ON_PAIR, passesOn: true }),
  handleAsync: stage(ON_PAIR),
  mapTo: (call) => {
    const { flow, receiver, signature } = call;
    const [parts, type] = [partsOf(call, receiver), signature.types?.[0]];
    return futureOf(flow, { ...parts, value: type ? cast(flow, parts.value, type) : parts.value });
  },
  "toCompletableFuture|orTimeout": (call) => futureOf(call.flow, partsOf(call, call.receiver)),
};

/** The code around the call may show that the receiver is a future. */
function ofUnknown(name: string, model: MethodModel, other: MethodModel | undefined): MethodModel {
  return (call) => (isCallOnFuture(call.flow.project, call.site, name) ? model(call) : other?.(call));
}

export function futureMethods(collections: MethodModels): MethodModels {
  const ofItems = (name: string): MethodModel | undefined =>
    Object.entries(collections).find(
      ([key]) => key.startsWith("Items.") && key.slice(6).split("|").includes(name),
    )?.[1];
  return {
    ...Object.fromEntries(
      Object.entries(STAGES).flatMap(([name, model]) => [
        [`Stage|Promise.${name}`, model],
        [`*.${name}`, ofUnknown(name, model, /^(map|flatMap|collect)$/.test(name) ? mapUnknown : undefined)],
        [`Items.${name}`, name.startsWith("recover") ? model : ofUnknown(name, model, ofItems(name))],
      ]),
    ),
    ...Object.fromEntries(
      Object.entries(OWN_STAGES).map(([names, model]) => [`Stage|Promise|Items|*.${names}`, model]),
    ),
    "Stage|Promise.handle": stage(ON_PAIR),
    "Stage.asJava|asScala|toJava|toScala": ({ receiver }) => receiver,
    "FutureConverters$.asJava|asScala|toJava|toScala": ({ args: [future] }) => future,
    "Stage|Promise.join|get": (call) => wait(call, call.receiver),
    "Await$.result|ready": (call) => wait(call, call.args[0] ?? NOTHING),
    "Async$.await": (call) => call.flow.give(partsOf(call, call.args[0] ?? NOTHING).value, marked(Mark.mayThrow)),
    "Future$.apply": lazily(start),
    "Async$.async": lazily(start),
    "CompletableFuture$|Future$.supplyAsync|runAsync": start,
    "ExecutionContext.execute|submit": (call) => start({ ...call, signature: { ...call.signature, isJava: true } }),
    "Future$|CompletableFuture$.successful|completedFuture|completedStage|unit": ({
      flow,
      args: [value = flow.values.unit],
    }) => futureOf(flow, { value, causes: NOTHING, callbacks: NOTHING, isComplete: true }),
    "Future$|CompletableFuture$.failed|failedFuture|failedStage": ({ flow, site }) =>
      futureOf(flow, {
        value: NOTHING,
        causes: causeOf(flow, { name: "", location: site }),
        callbacks: NOTHING,
        isComplete: true,
      }),
    "Future$|CompletableFuture$.sequence|allOf": (call) =>
      gather(
        call,
        call.name === "allOf" ? call.flow.values.join(call.args) : elementsOf(call.flow, call.args[0] ?? NOTHING),
      ),
    "Future$.traverse": (call) => {
      const { flow, args, site } = call;
      const { value, path } = flow.repeated(
        callFunction(flow, functionOf(call), [elementsOf(flow, args[0] ?? NOTHING)], site),
      );
      return flow.give(gather(call, value), path);
    },
    "Promise$.apply": promise,
    "Future|CompletableFuture.new": promise,
    "Promise.failure|tryFailure|completeExceptionally": ({ flow, receiver, site }) => {
      for (const { causes } of PROMISE.subjectsIn(receiver))
        flow.values.write(causes, causeOf(flow, { name: "", location: site }));
      return flow.values.any;
    },
    "Promise.future": (call) => futureOf(call.flow, partsOf(call, call.receiver)),
    "Promise.success|trySuccess|complete|tryComplete|completeWith|tryCompleteWith": (call) => {
      const { flow, receiver, name, args, signature, site } = call;
      const [given = NOTHING] = args;
      const isPlain = signature.isJava || /uccess$/.test(name);
      const value = isPlain ? given : name.endsWith("With") ? partsOf(call, given).value : elementsOf(flow, given);
      for (const cells of PROMISE.subjectsIn(receiver)) {
        flow.values.write(cells.value, value);
        if (!isPlain) flow.values.write(cells.causes, causeOf(flow, { name: "", location: site }));
      }
      return flow.give(flow.values.any, flow.library.escape(value, site));
    },
  };
}
