import { onTestFinished } from "vitest";
import { project } from "./cli.js";

/** One warning, at 3:1. */
export const DEAD_LETTER = `(define door (create (actor () (close () (terminate)))))
(send door close)
(send door close)
`;

/** Makes a folder with these files the working folder, until the test ends. */
export function inProject(files: Record<string, string | Uint8Array> = {}) {
  const [before, folder] = [process.cwd(), project(files)];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  return folder;
}
