/** `AbortController` and its signal. */
import { call } from "../../eval/heap/calls.js";
import { escapeAll } from "../../eval/heap/escape.js";
import { crash } from "../../eval/heap/faults.js";
import { listen } from "../../eval/heap/foreign.js";
import type { Value } from "../../eval/heap/heap.js";
import { isTruthy } from "../../eval/heap/operators.js";
import { get } from "../../eval/heap/properties.js";
import { attempt, type Runtime } from "../../eval/heap/runtime.js";
import { Thrown } from "../../eval/heap/signals.js";
import { BOOLEAN, Sort } from "../../eval/heap/types.js";
import { Unknown } from "../../eval/heap/unknown.js";
import { Builtin, builtins, type Call, Model, Native, object } from "../../eval/heap/values.js";

/** Its state is `unknown` once unknown code can abort it. */
export class Signal extends Model<{ state: "waiting" | "aborted" | "unknown"; reason: Value; listeners: Value[] }> {
  readonly kind = "signal";

  constructor(runtime: Runtime) {
    super(runtime, { state: "waiting", reason: undefined, listeners: [] });
  }

  member(runtime: Runtime, key: string): Value {
    const { state, reason } = this.data;
    const method = METHODS.get(key);
    if (method) return new Native(runtime, method, [this]);
    if (key === "aborted") return state === "unknown" ? new Unknown(runtime, { sorts: BOOLEAN }) : state === "aborted";
    if (key === "reason" && state !== "unknown") return reason;
    return key === "then" ? undefined : new Unknown(runtime, { failure: key === "reason" });
  }

  abort(runtime: Runtime, given?: Value): void {
    const { state, listeners } = this.data;
    if (state === "aborted") return;
    // An abort that the program asks for is no fault of its own, so its reason counts as a failure from outside.
    const reason = given ?? new Unknown(runtime, { sorts: Sort.object, failure: true });
    Object.assign(this.edit(), { state: "aborted", reason, listeners: [] });
    const site = runtime.at;
    for (const listener of [get(runtime, this, "onabort"), ...listeners]) {
      if (listener === undefined || listener instanceof Unknown) continue;
      const thrown = attempt(() => call(runtime, listener, this, [object(runtime, { type: "abort", target: this })]));
      if (thrown) crash(runtime, thrown, runtime.actor, "a listener throws it, and nothing catches it");
      runtime.at = site;
    }
  }
}

const own = ({ held }: Call): Signal => held[0] as Signal;

const METHODS = builtins({
  addEventListener: (given) => {
    const [signal, [type, listener]] = [own(given), given.args];
    if (type === "abort" && signal.data.state === "waiting") {
      if (!signal.data.listeners.includes(listener)) signal.edit().listeners.push(listener);
    } else if (signal.data.state !== "aborted") escapeAll(given.runtime, [listener]);
  },
  removeEventListener: (given) => {
    own(given).edit().listeners = own(given).data.listeners.filter((one) => one !== given.args[1]);
  },
  throwIfAborted: (given) => {
    const { runtime, site } = given;
    if (isTruthy(runtime, get(runtime, own(given), "aborted")))
      throw new Thrown(get(runtime, own(given), "reason"), site);
  },
});

class Controller extends Model<{ signal: Signal }> {
  readonly kind = "controller";

  member(runtime: Runtime, key: string): Value {
    return key === "signal" ? this.data.signal : key === "abort" ? runtime.native(ABORT) : undefined;
  }

  override escape(runtime: Runtime): void {
    const { signal } = this.data;
    const { state, listeners } = signal.data;
    if (state !== "waiting") return;
    Object.assign(signal.edit(), { state: "unknown", listeners: [] });
    escapeAll(runtime, listeners);
  }
}

const ABORT = new Builtin("abort", ({ runtime, self, args }) => {
  if (!(self instanceof Controller)) return runtime.fail("TypeError", "abort is not called on an AbortController");
  runtime.turn?.acted();
  return self.data.signal.abort(runtime, args[0]);
});

export const ABORT_CONTROLLER = new Builtin(
  "AbortController",
  ({ runtime }) => new Controller(runtime, { signal: new Signal(runtime) }),
  { recognizes: (value) => value instanceof Controller },
);

/** Has the function called when a signal is aborted, if there is one: at once, if it has been. */
export function whenAborted(runtime: Runtime, signal: Value, callback: Native): void {
  if (!(signal instanceof Signal) || signal.data.state === "unknown") {
    if (signal) listen(runtime, callback);
  } else if (signal.data.state === "aborted") call(runtime, callback, undefined, []);
  else signal.edit().listeners.push(callback);
}
