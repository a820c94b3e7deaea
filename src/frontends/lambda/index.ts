import type { Program } from "../../ir/ir.js";
import { startOfFile } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import { declaredBounds } from "./bounds.js";
import { expandProgram } from "./expand.js";
import { lower } from "./lower.js";
import { read } from "./reader.js";

/** Lowers one λα file, or throws a `SourceError`. */
export function lowerLambda(source: Source): Program {
  const { data, comments } = read(source);
  const location = startOfFile(source.file);
  const bounds = declaredBounds(data, comments);
  return lower(
    expandProgram(data, location, (span) => bounds.get(span)),
    location,
  );
}
