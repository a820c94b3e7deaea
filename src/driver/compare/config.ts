import { readFileSync } from "node:fs";
import path from "node:path";
import { Ajv, type ErrorObject } from "ajv";
import { UsageError } from "../../support/errors.js";
import { readSource } from "../../support/files.js";
import { parseJson } from "../../support/json.js";
import { packageFile } from "../../support/package.js";
import { enumerate, suggest } from "../../support/words.js";
import type { AnalysisSpec } from "./plan.js";

export interface CompareConfig {
  readonly title?: string;
  readonly description?: string;
  readonly programs: readonly string[];
  readonly repetitions?: number;
  readonly defaults?: AnalysisSpec;
  readonly analyses: readonly AnalysisSpec[];
}

/** Reads and checks a config. Its programs come back relative to the working folder. */
export function readConfig(file: string): CompareConfig {
  const config = parseJson(readSource(file));
  const schema: object = JSON.parse(readFileSync(packageFile("analyses/config.schema.json"), "utf8"));
  const validate = new Ajv({ verbose: true, validateSchema: false, meta: false }).compile<CompareConfig>({
    ...schema,
    $schema: undefined,
  });
  if (!validate(config)) throw new UsageError(`${file}: ${(validate.errors ?? []).map(explain).join("; ")}`);
  const locate = (program: string): string =>
    path.isAbsolute(program) ? program : path.join(path.dirname(file), program);
  return { ...config, programs: config.programs.map(locate) };
}

const TYPES: Readonly<Record<string, string>> = {
  object: "an object",
  array: "a list that is not empty",
  string: "a string that is not empty",
  integer: "a whole number above 0",
  number: "a number above 0",
};

function explain({ instancePath, keyword, params, parentSchema, data }: ErrorObject): string {
  const key = instancePath
    .slice(1)
    .replace(/\/(\d+)/g, "[$1]")
    .replaceAll("/", ".");
  const child = (name: string): string => (key ? `${key}.${name}` : name);
  const keys = Object.keys(parentSchema?.properties ?? {}).filter((name) => name !== "$schema");
  if (keyword === "required") return `the key ${child(params.missingProperty)} is missing`;
  if (keyword === "additionalProperties") {
    const name: string = params.additionalProperty;
    return `unknown key ${child(name)}; the keys are ${enumerate(keys, "and")}${suggest(name, keys)}`;
  }
  const allowed: unknown[] | undefined = parentSchema?.enum;
  const expected = allowed
    ? enumerate(allowed.map(String), "or")
    : parentSchema?.pattern
      ? parentSchema.description
      : TYPES[parentSchema?.type];
  return `${key || "the config"} cannot be ${JSON.stringify(data).slice(0, 80)}; expected ${expected}`;
}
