/** Finds the Akka and Pekko code among the files of a run, by their texts alone. Each module of a build is a unit. */

import path from "node:path";
import { IMPORTS_AKKA } from "../../flow/jvm/actor-code.js";
import { isTest } from "../../flow/jvm/test-code.js";
import { remember } from "../../support/collections.js";
import { compareText } from "../../support/location.js";
import type { Source } from "../../support/source.js";

const DEFINES_ACTORS = /\b(\w*Actor\w*|\w*FSM|Receive|Behaviors?|(Abstract|EventSourced|DurableState)Behavior\w*)\b/;
const IN_TESTS = /\b(extends|with)\s+\w*(Actor|FSM|AbstractBehavior)(With\w+)?\b|\bBehaviors\s*\./;
const STARTS = /\b(void|def)\s+main\s*\(|\bextends\s+App\b|@main\b/;
const DEFINITION = /\b(?:class|object|trait|interface)\s+([A-Z]\w*)/g;
const BASE = /\b(?:class|trait)\s+([A-Z]\w*)[^{;]{0,600}?\b(?:extends|with)\s+\w*(?:Actor|FSM|Behavior)/g;
const TOP_LEVEL = /^(?:[a-z]+ +)*(?:class|object) +(\w+)/gm;

/** The folder around `src`, or nothing for a file that is in no such folder. */
export function moduleOf(file: string): string {
  return /^(.*?)(^|\/)src\//.exec(file)?.[1] ?? "";
}

/** The folder that a file is read with: its module, or else the one that it is in. */
export function folderOf(file: string): string {
  return /(^|\/)src\//.test(file) ? moduleOf(file) || "." : path.dirname(file);
}

/** The files that may have a system: those that use the library, and those that extend or start what these define. */
export function planModules(sources: readonly Source[]): string[][] {
  const own = sources.filter(({ text }) => IMPORTS_AKKA.test(text) && DEFINES_ACTORS.test(text));
  const hasMain = own.some(({ file }) => !isTest(file));
  const names = new Set(own.flatMap(({ text }) => Array.from(text.matchAll(TOP_LEVEL), ([, name]) => name)));
  const bases = new Set(own.flatMap(({ text }) => Array.from(text.matchAll(BASE), ([, name]) => name)));
  const homes = new Map<string | undefined, string[]>();
  for (const { text } of own) {
    const home = /^\s*package\s+([\w.]+)/m.exec(text)?.[1] ?? "";
    for (const [, name] of text.matchAll(DEFINITION)) remember(homes, name, () => []).push(home);
  }
  const builds = ({ text }: Source): boolean => {
    const parents = Array.from(text.matchAll(/\b(?:extends|with)\s+(?:\w+\.)*(\w+)/g), ([, name]) => name).filter(
      (name) => bases.has(name),
    );
    const started = STARTS.test(text) ? (text.match(/\b[A-Z]\w*/g) ?? []).filter((word) => names.has(word)) : [];
    const own = parents.length + started.length > 0 ? Array.from(text.matchAll(DEFINITION), ([, name]) => name) : [];
    // A name that the file does not define must be one that it can see: of its package, or imported.
    const isNear = (name = ""): boolean => homes.get(name)?.some((home) => text.includes(home)) ?? false;
    return [...parents, ...started].some((name) => !own.includes(name) && isNear(name));
  };
  const chosen = new Set(own);
  const all = own.length === 0 ? [] : sources.filter((source) => chosen.has(source) || builds(source));
  const modules = new Map<string, string[]>();
  for (const { file, text } of all)
    if (!hasMain || !isTest(file) || IN_TESTS.test(text)) remember(modules, moduleOf(file), () => []).push(file);
  return [...modules.values()].map((files) => files.sort(compareText));
}
