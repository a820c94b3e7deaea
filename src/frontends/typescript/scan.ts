/** Finds what each file imports. This runs on every file of a tree, so it uses the quick parser. */
import { createRequire } from "node:module";
import type * as Swc from "@swc/core";
import type { Source } from "../../support/source.js";

export interface ScannedImport {
  readonly specifier: string;
  /** The names that it takes, with `*` for the whole module. Types are left out. */
  readonly names: readonly string[];
  readonly isExported: boolean;
}

export interface Outline {
  readonly imports: readonly ScannedImport[];
  readonly exportsValues: boolean;
  /** The quick parser has rejected it, so the imports are those that its text seems to have. */
  readonly isDoubtful: boolean;
}

const CALLED = /\b(?:require|import)\s*\(\s*(["'`])([^"'`\n]+)\1\s*\)/g;
const FROM = /\bfrom\s*(["'])([^"'\n]+)\1/g;
const COMMON_JS = /\bmodule\.exports\b|\bexports\.\w+\s*=/;
/** The quick parser cannot recover from running out of stack, so it gets no text that is nested deeper than this. */
const SAFE_DEPTH = 150;
const SAFE_LINE = 20_000;

let swc: typeof Swc | undefined;

export function outline({ file, text }: Source): Outline {
  const matching = (pattern: RegExp): ScannedImport[] =>
    [...text.matchAll(pattern)].map((match) => ({ specifier: match[2] ?? "", names: ["*"], isExported: false }));
  const body = isShallow(text) ? parse(file, text) : undefined;
  if (!body)
    return {
      imports: [...matching(FROM), ...matching(CALLED)],
      exportsValues: /\bexports?\b/.test(text),
      isDoubtful: true,
    };
  const imports = [...body.flatMap(importOf), ...matching(CALLED)];
  return { imports, exportsValues: body.some(exportsValue) || COMMON_JS.test(text), isDoubtful: false };
}

function isShallow(text: string): boolean {
  let [depth, start] = [0, 0];
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 40 || code === 91 || code === 123) depth++;
    else if (code === 41 || code === 93 || code === 125) depth = Math.max(0, depth - 1);
    // Chains of operators nest without brackets, so a long stretch without the end of a statement counts as deep too.
    if (code === 59 || code === 125 || code === 44) start = index;
    if (depth > SAFE_DEPTH || index - start > SAFE_LINE / 10) return false;
  }
  return true;
}

function parse(file: string, text: string): Swc.ModuleItem[] | undefined {
  swc ??= createRequire(import.meta.url)("@swc/core") as typeof Swc;
  const options: Swc.ParseOptions = /\.[cm]?tsx?$/i.test(file)
    ? { syntax: "typescript", tsx: /x$/i.test(file), decorators: true }
    : { syntax: "ecmascript", jsx: true, decorators: true, importAttributes: true };
  try {
    return swc.parseSync(text, { ...options, target: "esnext" }).body;
  } catch {
    return undefined;
  }
}

function importOf(item: Swc.ModuleItem): ScannedImport[] {
  if (item.type === "ExportAllDeclaration") return [{ specifier: item.source.value, names: ["*"], isExported: true }];
  if ((item.type !== "ImportDeclaration" && item.type !== "ExportNamedDeclaration") || !item.source || item.typeOnly)
    return [];
  const names = item.specifiers.flatMap((one) => {
    if (one.type === "ImportSpecifier") return one.isTypeOnly ? [] : (one.imported ?? one.local).value;
    if (one.type === "ExportSpecifier") return one.isTypeOnly ? [] : one.orig.value;
    return one.type === "ImportDefaultSpecifier" ? "default" : "*";
  });
  return names.length === 0 && item.specifiers.length > 0
    ? []
    : [{ specifier: item.source.value, names, isExported: item.type !== "ImportDeclaration" }];
}

function exportsValue(item: Swc.ModuleItem): boolean {
  if (item.type === "ExportDeclaration") return !/^Ts(Interface|TypeAlias)Declaration$/.test(item.declaration.type);
  if (item.type === "ExportNamedDeclaration") return !item.typeOnly && item.specifiers.length > 0;
  return /^(Export|TsExportAssignment)/.test(item.type);
}
