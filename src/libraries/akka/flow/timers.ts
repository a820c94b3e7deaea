/** Timers, the scheduler, and receive timeouts. */
import { force, forcing, isThunk } from "../../../flow/interpreter/arguments.js";
import { callFunction } from "../../../flow/interpreter/functions.js";
import { type FlowCall, lazily, type MethodModels, type PathResults } from "../../../flow/interpreter/library.js";
import { isSingleton } from "../../../flow/interpreter/tests.js";
import { type FlowSet, Model, NOTHING } from "../../../flow/tokens.js";
import { spanKey } from "../../../support/location.js";
import { later } from "../../jvm/flow/futures.js";
import { inTurn, refTo, senderAt } from "./calls.js";
import { kindOf } from "./messages.js";
import { send } from "./sends.js";

export const TIMER_SCHEDULER = new Model<undefined>("TimerScheduler");
const CANCELLABLE = new Model<string>("Cancellable");
const NEVER = new Model<undefined>("Never", { isContainer: true });

/** All keys that are not known are one. */
function keyOf({ flow }: FlowCall, { only }: FlowSet): string {
  return only && (isSingleton(only) || only.form.kind === "record") ? kindOf(flow, only).messageClass : "unknown";
}

function cancel({ flow, site }: FlowCall, key: string | undefined): PathResults {
  return flow.emit(`${spanKey(site)} ${key}`, { kind: "cancel", site, key }, flow.values.boolean);
}

function startOwn(call: FlowCall, key: string, message: FlowSet, repeats: boolean, used?: string): PathResults {
  const { flow, site } = call;
  const actor = inTurn(call, used);
  const posting = {
    targets: refTo(flow, actor),
    message,
    sender: refTo(flow, undefined),
    site,
    origin: "timer",
    timer: { key, repeats },
  } as const;
  return flow.give(flow.values.unit, actor && send(flow, posting));
}

function startTimer(call: FlowCall): PathResults {
  const { flow, args, name } = call;
  const [first = NOTHING, second = NOTHING] = args;
  const isDuration = ({ form }: FlowSet["tokens"][number]): boolean =>
    form.kind === "typed" && (form.type.of.isAny || /Duration/.test(form.type.of.name));
  const hasKey = args.length > 2 && (args.length > 3 || !/With|AtFixed/.test(name) || !second.tokens.every(isDuration));
  const repeats = name === "setTimer" ? args.length > 3 && args[3] !== flow.values.false : name !== "startSingleTimer";
  return startOwn(call, keyOf(call, first), hasKey ? second : first, repeats, "the timer scheduler");
}

function schedule(call: FlowCall): PathResults {
  const { flow, args, name, site, signature } = call;
  const delays = name === "scheduleOnce" ? 1 : 2;
  const key = spanKey(site);
  const handle = flow.values.model(CANCELLABLE, key);
  const body = args[delays] ?? NOTHING;
  if (
    signature.lists[0] === delays ||
    (args.length <= delays + 2 && signature.isJava) ||
    signature.lists[0] === delays + 1
  ) {
    const run = (): PathResults =>
      flow.after(isThunk(body) ? force(flow, body) : flow.give(body), (value) =>
        value.hasFunction || value.only?.form.kind === "instance" ? callFunction(flow, value, [], site) : value,
      );
    return flow.give(handle, later(call, "success", run).path);
  }
  return forcing(flow, args, (given) => {
    const [targets = NOTHING, message = NOTHING] = given.slice(delays);
    const sender = senderAt({ ...call, args: given }, delays + 3);
    return flow.give(
      handle,
      send(flow, { targets, message, sender, site, origin: "timer", timer: { key, repeats: delays > 1 } }),
    );
  });
}

export const TIMERS: MethodModels = {
  "Timers.timers|getTimers": ({ flow }) => flow.values.model(TIMER_SCHEDULER, undefined),
  "TimerScheduler|FSM.startSingleTimer|startTimerWithFixedDelay|startTimerAtFixedRate|startPeriodicTimer|setTimer":
    startTimer,
  "TimerScheduler|FSM.cancel|cancelTimer|cancelAll": (call) => {
    inTurn(call, "the timer scheduler");
    return cancel(call, call.args[0] && keyOf(call, call.args[0]));
  },
  "Scheduler|Context|ActorContext|*.scheduleOnce|scheduleWithFixedDelay|scheduleAtFixedRate": lazily(schedule),
  "Scheduler.schedule": lazily(schedule),
  "ActorSystem.scheduler|getScheduler": ({ flow }) => flow.values.ofClass("akka.actor.Scheduler"),
  "Cancellable.cancel": (call) => {
    const keys = CANCELLABLE.subjectsIn(call.receiver);
    return keys.reduce(
      (results, key) => call.flow.after(results, () => cancel(call, key)),
      cancel(call, keys[0] ?? "unknown"),
    );
  },
  "Context|ActorContext.setReceiveTimeout": (call) => {
    const {
      flow,
      args: [delay = NOTHING, message = flow.values.known("akka.actor.ReceiveTimeout")],
    } = call;
    return delay.only && NEVER.has(delay.only)
      ? cancel(call, "ReceiveTimeout")
      : startOwn(call, "ReceiveTimeout", message, true);
  },
  "Context|ActorContext.cancelReceiveTimeout": (call) => cancel(call, "ReceiveTimeout"),
  "Duration$.Undefined|Inf": ({ flow }) => flow.values.model(NEVER, undefined),
};
