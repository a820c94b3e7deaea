/** One run of a program on the real libraries, in this process. */
import { createRequire } from "node:module";
import { format } from "node:util";
import { instrumentAkka } from "./akkajs.js";
import { Clock } from "./clock.js";
import type { Host, Library, Port } from "./library.js";
import { libraryLoader, type Program, ProgramLoader } from "./loader.js";
import { instrumentNact } from "./nact.js";
import { Observation } from "./observation.js";
import { ABSENT_PACKAGE, Platform } from "./platform.js";
import { instrumentXState } from "./xstate.js";

const INSTRUMENTS: Record<string, (host: Host) => Library> = {
  xstate: instrumentXState,
  nact: instrumentNact,
  akkajs: instrumentAkka,
};
const SILENT = { log() {}, info() {}, warn() {}, error() {} };
/** Puts an end to an interval that is never cleared. */
const TIMER_LIMIT = 200;

export class Sandbox {
  readonly observation = new Observation();
  readonly clock = new Clock((error) => this.uncaught(error));
  readonly platform = new Platform(() => this.loader.placeOf());
  private readonly libraries = new Map<string, Library>();
  private readonly loader: ProgramLoader;

  private constructor(program: Program) {
    const console = { ...SILENT, log: (...values: unknown[]) => this.observation.print(format(...values)) };
    const globals = { ...this.clock.globals, ...this.platform.globals, console };
    this.loader = new ProgramLoader(program, globals, (name) => this.importPackage(name));
  }

  /** Runs must not overlap, since each takes over the process's unhandled rejections. */
  static async observe(program: Program, drive: (sandbox: Sandbox) => Promise<void>): Promise<Observation> {
    const sandbox = new Sandbox(program);
    const others = process.listeners("unhandledRejection");
    const listener = (error: unknown) => sandbox.uncaught(error);
    process.removeAllListeners("unhandledRejection").on("unhandledRejection", listener);
    try {
      await drive(sandbox);
      await sandbox.settle();
      for (const library of sandbox.libraries.values()) library.finish();
      return sandbox.observation;
    } finally {
      process.off("unhandledRejection", listener);
      for (const other of others) process.on("unhandledRejection", other);
    }
  }

  /** Evaluates the entry file. Gives the actor or machine that it exports, or else that an exported factory makes. */
  evaluate(): Port | undefined {
    const exported = Object.values(this.loader.evaluate((error) => this.uncaught(error)));
    const portIn = (values: unknown[]) =>
      values.flatMap((value) => [...this.libraries.values()].flatMap((library) => library.portOf(value) ?? []))[0];
    return portIn(exported) ?? portIn(exported.map((value) => typeof value === "function" && value()));
  }

  async settle() {
    await this.clock.settle();
    this.observation.yielded();
  }

  /** Lets time pass until no timer is left. */
  async runOut() {
    await this.settle();
    for (let fired = 0; this.clock.next && fired < TIMER_LIMIT; fired++) {
      this.clock.fire(this.clock.next);
      await this.settle();
    }
  }

  private uncaught(error: unknown) {
    // Without a line of the program it came from a library or from outside, as the timeout of a query does.
    const place = this.loader.placeOf(error);
    const [where] = [...this.libraries.values()].flatMap((library) => library.whereOf?.(error) ?? []);
    this.observation.crash(error, where ?? { place, symptom: !place });
    this.observation.isAftermath = true;
    this.observation.printedAtExit ??= this.observation.output.length;
  }

  private importPackage(name: string) {
    if (/^(node:)?(events|assert(\/strict)?)$/.test(name)) return createRequire(import.meta.url)(name);
    if (!INSTRUMENTS[name]) return ABSENT_PACKAGE;
    const library =
      this.libraries.get(name) ??
      INSTRUMENTS[name]({
        observation: this.observation,
        load: libraryLoader(this.libraryGlobals(name)),
        placeOf: (error) => this.loader.placeOf(error),
      });
    this.libraries.set(name, library);
    return library.exports;
  }

  private libraryGlobals(name: string) {
    const { setTimeout, setImmediate } = this.clock.globals;
    // XState rethrows from a timer with no delay, and akkajs takes its turns in timers of 0 ms. Neither is the program's.
    const isOwn = (delay?: number) => delay === undefined || (name === "akkajs" && delay === 0);
    const timers = {
      ...this.clock.globals,
      setTimeout: (callback: () => void, delay?: number) =>
        isOwn(delay) ? setImmediate(callback) : setTimeout(callback, delay),
    };
    const log = (...values: unknown[]) => this.observation.print(format(...values));
    // XState only prints what the program's `log` actions tell it to.
    const globals = { ...timers, console: name === "xstate" ? { ...SILENT, log } : SILENT };
    const global = new Proxy(globals, { get: (own, key) => Reflect.get(key in own ? own : globalThis, key) });
    return { ...globals, __ScalaJSEnv: { global } };
  }
}
