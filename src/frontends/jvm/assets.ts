import { fileURLToPath } from "node:url";
import { packageFile } from "../../support/package.js";

/** A file that the build has copied into `dist`: one of `grammars` or of `library`. */
export function assetPath(...parts: string[]): string {
  return fileURLToPath(packageFile(["dist", ...parts].join("/")));
}
