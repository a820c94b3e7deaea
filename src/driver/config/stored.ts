/** Reads a JSON file that has a schema, and says where and why it is wrong. */
import type { ErrorObject, ValidateFunction } from "ajv";
import type * as Jsonc from "jsonc-parser";
import { SourceError, UsageError } from "../../support/errors.js";
import { readSource } from "../../support/files.js";
import { type Location, showLocation } from "../../support/location.js";
import { loadNow } from "../../support/package.js";
import { locator, type Source } from "../../support/source.js";
import { enumerate, suggest } from "../../support/words.js";

const jsonc = (): typeof Jsonc => loadNow("jsonc-parser");
const LENIENT = { allowTrailingComma: true };

/** Throws a `UsageError` that names the place. The build compiles a validator for each `kind`. */
export function readStored<Contents>(file: string, kind: "config" | "baseline"): Contents {
  try {
    const source = readSource(file);
    const value = parse(source);
    const { version = 1 }: { version?: unknown } = Object(value);
    if (typeof version === "number" && version > 1) {
      const message = `this ${kind} has version ${version}, and this actor-lint reads version 1; upgrade actor-lint`;
      throw new SourceError(message, placeOf(source, ["version"]));
    }
    const validate = loadNow<ValidateFunction<Contents>>(`./dist/${kind}-validator.cjs`);
    if (validate(value)) return value;
    throw faultOf(source, kind, validate.errors ?? []);
  } catch (error) {
    if (error instanceof SourceError) throw new UsageError(`${showLocation(error.location)}: ${error.message}`);
    if (error instanceof RangeError) throw new UsageError(`${file}:1:1: the ${kind} is nested too deep`);
    throw error;
  }
}

/** Comments and trailing commas are allowed, as in a tsconfig.json. */
function parse(source: Source): unknown {
  try {
    return JSON.parse(source.text);
  } catch {
    const faults: Jsonc.ParseError[] = [];
    const tree = jsonc().parseTree(source.text, faults, LENIENT);
    const [fault] = faults;
    if (!fault) return tree && structuredClone(jsonc().getNodeValue(tree));
    const cause = jsonc().printParseErrorCode(fault.error);
    const words = cause.replace(/(?<=[a-z])[A-Z]/g, " $&").toLowerCase();
    throw new SourceError(`this is not JSON: ${words}`, locator(source)(fault.offset));
  }
}

type Keys = readonly (string | number)[];

function placeOf(source: Source, keys: Keys, ofKey = false): Location {
  const tree = jsonc().parseTree(source.text, [], LENIENT);
  const node = tree && jsonc().findNodeAtLocation(tree, [...keys]);
  return locator(source)((ofKey ? node?.parent : node)?.offset ?? 0);
}

function faultOf(source: Source, kind: string, errors: readonly ErrorObject[]): SourceError {
  // The last error is the outermost. Any before it say why each of several alternatives failed.
  const { instancePath = "", keyword, params = {}, parentSchema = {}, data, message } = errors.at(-1) ?? {};
  const keys = instancePath
    .split("/")
    .slice(1)
    .map((key) => (/^\d+$/.test(key) ? Number(key) : key.replaceAll("~1", "/").replaceAll("~0", "~")));
  if (keyword === "required")
    return new SourceError(`the key ${spell([...keys, params.missingProperty])} is missing`, placeOf(source, keys));
  if (keyword === "additionalProperties") {
    const key: string = params.additionalProperty;
    const known = Object.keys(parentSchema.properties ?? {}).filter((name) => name !== "$schema");
    const hint = suggest(key, known) || `; the keys are ${enumerate(known, "and")}`;
    return new SourceError(`unknown key ${spell([...keys, key])}${hint}`, placeOf(source, [...keys, key], true));
  }
  const shown = (JSON.stringify(data) ?? "empty").replace(/(?<=^.{60}).+/s, "...");
  const expected = expectationOf(parentSchema);
  const demand = expected ? `expected ${expected}` : `it ${message}`;
  return new SourceError(`${spell(keys) || `the ${kind}`} cannot be ${shown}; ${demand}`, placeOf(source, keys));
}

function spell(keys: Keys): string {
  return keys.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key)).join("");
}

function expectationOf(schema: Readonly<Record<string, unknown>>): string | undefined {
  if (Array.isArray(schema.enum)) {
    const choices = schema.enum.map((choice) => JSON.stringify(choice));
    return enumerate(choices, "or");
  }
  if (schema.pattern) return typeof schema.description === "string" ? schema.description : undefined;
  const aboveZero = schema.minimum === 1 || schema.exclusiveMinimum === 0 ? " above 0" : "";
  const filled = schema.minItems === 1 || schema.minLength === 1 ? " that is not empty" : "";
  const types: Readonly<Record<string, string>> = {
    object: "an object",
    array: `a list${filled}`,
    string: `a string${filled}`,
    integer: `a whole number${aboveZero}`,
    number: `a number${aboveZero}`,
    boolean: "true or false",
  };
  return types[String(schema.type)];
}
