/** The standard libraries of Scala and Java, as the flow analysis sees them. */
import type { MethodModels } from "../../../flow/interpreter/library.js";
import { CHOICES, RECORDS } from "./choices.js";
import { COLLECTIONS } from "./collections.js";
import { FUNCTIONS } from "./functions.js";
import { futureMethods } from "./futures.js";

export function standardMethods(): MethodModels[] {
  return [FUNCTIONS, CHOICES, RECORDS, COLLECTIONS, futureMethods(COLLECTIONS)];
}
