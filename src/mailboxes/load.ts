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

/**
 * Runs a module, whose default export is an abstraction or a function from a bound to one. This runs the user's code,
 * so call it only for a name on the command line, or in a config that is named there.
 */
export async function loadMailbox(name: string, folder: string): Promise<MailboxAbstraction> {
  const [, file = name, bound] = MODULE.exec(name) ?? [];
  const origin = `the plug-in ${file}`;
  let candidate: unknown;
  try {
    const target = path.resolve(folder, file);
    statSync(target);
    const { default: exported }: { default?: unknown } = await import(pathToFileURL(target).href);
    if (typeof exported !== "function" && bound !== undefined)
      throw new Error("it takes no bound, since its default export is no function");
    candidate = typeof exported === "function" ? exported(bound === undefined ? undefined : Number(bound)) : exported;
  } catch (error) {
    throw new UsageError(`${origin} cannot be loaded: ${causeOf(error)}`);
  }
  if (candidate === undefined) throw new UsageError(`${origin} has no default export`);
  plugIn(candidate, origin);
  return candidate as MailboxAbstraction;
}
