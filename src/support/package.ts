import { createRequire } from "node:module";

/** A file of this package. The path is right from the source tree as well as from the build. */
export function packageFile(relative: string): URL {
  return new URL(`../../${relative}`, import.meta.url);
}

/** Loads a CommonJS module from synchronous code at the moment that it is needed, which keeps it out of start-up. */
export function loadNow<Exports>(name: string): Exports {
  return createRequire(packageFile("package.json"))(name);
}
