/** Finds the property file of a Rebeca model. */
import { existsSync } from "node:fs";
import { announceRead } from "../../support/reads.js";
import { isModel } from "../../support/source.js";

export function isPropertyFile(file: string): boolean {
  return /\.property$/i.test(file);
}

/** The name that the property file beside a model has. */
export function besideModel(model: string): string {
  return model.replace(/rebeca$/i, "property");
}

/** The file that was given, or else the one beside the model, if there is one. */
export function propertyFileOf(model: string, given: string | false | undefined): string | undefined {
  if (!isModel(model) || given !== undefined) return (isModel(model) && given) || undefined;
  const beside = besideModel(model);
  announceRead(beside);
  return existsSync(beside) ? beside : undefined;
}
