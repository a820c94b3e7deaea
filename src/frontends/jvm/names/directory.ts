/** What the texts of a run say without being parsed. It may list too much, which only makes a file be parsed in vain. */

import { remember } from "../../../support/collections.js";
import type { Source } from "../../../support/source.js";

const PACKAGE = /^[ \t]*package\s+(object\s+)?([\p{L}\p{N}_$.`]+)/gmu;
const NAME = "`?([\\p{L}_$][\\p{L}\\p{N}_$]*)";
const TYPE = new RegExp(`\\b(?:class|interface|enum|record|trait|object)\\s+${NAME}`, "gu");
const TOP_LEVEL = new RegExp(`^(?:(?:[a-z]+|@main) +)*(?:def|val|var|type|given) +${NAME}`, "gmu");
const DEFINITION = /\b(?:def|class)\s+`?([^\s([:`]+)/g;

/** Pekko is Akka under another name. */
export function canonical(path: string): string {
  return path.replace(/^org\.apache\.pekko\b/, "akka");
}

export class Directory {
  readonly sources = new Map<string, Source>();
  readonly packages = new Set(["org", "org.apache"]);
  /** The Scala methods and classes that take an argument by name, and those that take implicit ones. */
  readonly takesByName = new Set<string>();
  readonly takesImplicits = new Set<string>();
  /** Some class defines `!` for itself. */
  definesNot = false;
  /** The files with implicit classes, implicit conversions or extension methods. */
  readonly extending: Source[] = [];
  /** By qualified name. A package object is under the name `package`. */
  private readonly definers = new Map<string, Source[]>();

  add(source: Source): void {
    const { file, text } = source;
    this.sources.set(file, source);
    const isScala = !/\.java$/i.test(file);
    const clauses = [...text.matchAll(PACKAGE)].map(([, isObject, name = ""]) => ({
      isObject,
      name: name.replaceAll("`", ""),
    }));
    // A later clause may go on from the one before it, or stand beside it.
    const packages = new Set(clauses.length === 0 ? [""] : []);
    for (const { isObject, name } of clauses) {
      for (const path of [name, ...[...packages].slice(0, 8).map((before) => `${before}.${name}`)].map(canonical)) {
        packages.add(path);
        if (isObject) this.define(`${path}.package`, source);
      }
    }
    const patterns = isScala ? [TYPE, TOP_LEVEL] : [TYPE];
    const names = new Set(patterns.flatMap((pattern) => Array.from(text.matchAll(pattern), ([, name]) => name)));
    for (const path of packages) {
      for (const name of names) this.define(path ? `${path}.${name}` : `${name}`, source);
      if (packages.size <= 3) this.addPackage(path);
    }
    if (packages.size > 3) for (const { name } of clauses) this.addPackage(canonical(name));
    if (isScala) this.addSignatures(source);
  }

  addPackage(path: string): void {
    for (let rest = path; rest && !this.packages.has(rest); rest = rest.replace(/\.?[^.]*$/, ""))
      this.packages.add(rest);
  }

  private define(qualified: string, source: Source): void {
    remember(this.definers, qualified, () => []).push(source);
  }

  addSignatures(source: Source): void {
    const { text } = source;
    this.definesNot ||= text.includes("unary_!");
    const starts = [...text.matchAll(DEFINITION)];
    for (const [index, { 1: name = "", index: start }] of starts.entries()) {
      const header = text.slice(start, Math.min(starts[index + 1]?.index ?? text.length, start + 2000));
      if (/:\s*(=>|⇒)/.test(header)) this.takesByName.add(name);
      if (/\(\s*(implicit|using)\b|^[^(=]*\[[^\]]*[^<>]:/.test(header)) this.takesImplicits.add(name);
    }
    if (
      /\bimplicit\s+(final\s+)?class\b|\bimplicit\s+def\s+\w+(\[[^(=]*\])?\((?!implicit)|\bextension\s*[([]/.test(text)
    )
      this.extending.push(source);
  }

  /** The files that may define a name, the nearest to `from` first. */
  filesOf(qualified: string, from: string): readonly Source[] {
    const files = this.definers.get(qualified) ?? [];
    const nearness = ({ file }: Source): number => {
      let length = 0;
      while (length < file.length && file[length] === from[length]) length++;
      return file === from ? length + 1 : file.lastIndexOf("/", length - 1);
    };
    return files.length < 2 ? files : files.toSorted((a, b) => nearness(b) - nearness(a));
  }
}
