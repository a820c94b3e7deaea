import { readFileSync, statSync } from "node:fs";
import { announceRead } from "../../support/reads.js";
import { decode } from "../../support/source.js";

/** For a file that only helps to decide which others are read, and so need not be there. */
export function textOrEmpty(file: string): string {
  announceRead(file);
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ? decode(readFileSync(file)) : "";
  } catch {
    return "";
  }
}
