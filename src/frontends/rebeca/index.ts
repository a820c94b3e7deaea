import type { Program } from "../../ir/ir.js";
import { SourceError } from "../../support/errors.js";
import type { Source } from "../../support/source.js";
import { refuseOtherDialects } from "./dialects.js";
import { lowerModel } from "./lower/model.js";
import { parseModel, parseProperties } from "./parse.js";

/** Lowers a model with its properties, or throws a `SourceError`. A faulty property file is skipped, and the model still checked. */
export function lowerRebeca(source: Source): Program {
  refuseOtherDialects(source);
  const model = parseModel(source);
  const { properties } = source;
  try {
    return lowerModel(model, properties && parseProperties(properties));
  } catch (error) {
    if (!(error instanceof SourceError) || error.location.file !== properties?.file) throw error;
    return {
      ...lowerModel(model, undefined),
      skipped: [{ reason: error.message, location: error.location, unread: true }],
    };
  }
}
