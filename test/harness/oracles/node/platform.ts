/** Stand-ins for the network and the browser. They reach nothing: a test settles each promise and calls each listener. */
import type { Place } from "./observation.js";

export interface OutsidePromise {
  readonly place?: Place;
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

export interface Listener {
  readonly place?: Place;
  readonly type: string;
  readonly callback: (event: unknown) => void;
}

export class Platform {
  readonly promises = new Set<OutsidePromise>();
  readonly listeners = new Set<Listener>();
  readonly globals: Record<string, unknown>;

  constructor(private readonly here: () => Place | undefined) {
    const target = {
      addEventListener: (type: string, callback: Listener["callback"]) => {
        this.listeners.add({ place: here(), type, callback });
      },
      removeEventListener: (type: string, callback: Listener["callback"]) => {
        for (const listener of this.listeners) {
          if (listener.type === type && listener.callback === callback) this.listeners.delete(listener);
        }
      },
    };
    const body = () => this.promise((value) => value);
    const fetch = () =>
      this.promise((fields) => ({ ok: true, status: 200, ...Object(fields), json: body, text: body }));
    this.globals = { fetch, window: target, document: target };
  }

  private promise(resultOf: (value: unknown) => unknown) {
    return new Promise((resolve, reject) => {
      const promise: OutsidePromise = {
        place: this.here(),
        resolve: (value) => {
          this.promises.delete(promise);
          resolve(resultOf(value));
        },
        reject: (reason) => {
          this.promises.delete(promise);
          reject(reason);
        },
      };
      this.promises.add(promise);
    });
  }
}

/** Stands for a package that is not installed, such as a UI framework: every member is a function that does nothing. */
export const ABSENT_PACKAGE = new Proxy({}, { get: () => () => undefined });
