import { statSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { causeOf, UsageError } from "../support/errors.js";
import type { MailboxAbstraction } from "./mailbox.js";
import { plugIn } from "./plug-in.js";

const MODULE = /^(.+\.[cm]?[jt]s)(?::(\d{1,9}))?$/;

/** Whether the name of a mailbox is the path of a module, such as `./mine.js` or `./mine.js:3`. */
export function isPlugInPath(name: string): boolean {
  return MODULE.test(name);
}

/** The file that a mailbox of this name would be loaded from, if any. */
export function plugInFile(name: string | undefined, folder: string): string | undefined {
  const file = MODULE.exec(name ?? "")?.[1];
  return file && path.resolve(folder, file);
}

/** A module that was compiled to CommonJS has a second `default` inside its first. */
function defaultOf(module: unknown, isNamespace: boolean): unknown {
  const exports: { __esModule?: boolean; default?: unknown } = Object(module);
  return isNamespace || exports.__esModule ? exports.default : module;
}

/**
 * Runs a module, whose default export is an abstraction, or a function or class from a bound to one. This runs the user's code,
 * so call it only for a name on the command line, or in a config that is named there.
 */
export async function loadMailbox(name: string, folder: string): Promise<MailboxAbstraction> {
  const [, file = name, bound] = MODULE.exec(name) ?? [];
  const origin = `the plug-in ${file}`;
  let candidate: unknown;
  try {
    const target = path.resolve(plugInFile(name, folder) ?? file);
    statSync(target);
    const exported = defaultOf(defaultOf(await import(pathToFileURL(target).href), true), false);
    if (typeof exported !== "function" && bound !== undefined)
      throw new Error("it takes no bound, since its default export is no function");
    const values = bound === undefined ? [] : [Number(bound)];
    if (typeof exported !== "function") candidate = exported;
    else
      candidate =
        "enqueue" in Object(exported.prototype) ? Reflect.construct(exported, values) : await exported(...values);
  } catch (error) {
    throw new UsageError(`${origin} cannot be loaded: ${causeOf(error)}`);
  }
  if (candidate === undefined) throw new UsageError(`${origin} has no default export`);
  plugIn(candidate, origin);
  return candidate as MailboxAbstraction;
}
