/** Tells a folder of sources from the build output that it is named like. */
import { type Dirent, readdirSync } from "node:fs";
import path from "node:path";
import { compareText } from "../../support/location.js";
import { textOrEmpty } from "./text.js";

/** Output can be huge, and sources show near the top. */
const MOST_FOLDERS = 20;

/** Whether Scala or Java files in it declare it as their package, as in `package com.acme.build`. */
export function isPackage(folder: string): boolean {
  return someFile(folder, (file) => {
    if (!/\.(scala|java)$/i.test(file)) return false;
    const clauses = [...textOrEmpty(file).matchAll(/^\s*package\s+(?:object\s+)?([\w.`]+)/gm)];
    const declared = `.${clauses.map(([, name = ""]) => name.replaceAll("`", "")).join(".")}.`;
    const inPath = path.relative(path.dirname(folder), path.dirname(file)).split(path.sep);
    return declared.includes(`.${inPath.join(".")}.`);
  });
}

/** A compiler writes JavaScript and declarations, but no TypeScript. */
export function hasTypeScript(folder: string): boolean {
  return someFile(folder, (file) => /(?<!\.d)\.[cm]?tsx?$/.test(file));
}

function someFile(top: string, test: (file: string) => boolean): boolean {
  const folders = [top];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const name = path.join(folder, entry.name);
      if (entry.isFile() && test(name)) return true;
      if (entry.isDirectory() && entry.name !== "node_modules" && folders.length < MOST_FOLDERS) folders.push(name);
    }
  }
  return false;
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  } catch {
    return [];
  }
}
