/** The JSON Schema of the config. The build compiles it to a validator, and a test keeps `config.schema.json` equal. */
import { ORDERS } from "../../mailboxes/delivery.js";
import { STEPPINGS } from "../../model/stepping.js";
import { CATALOG } from "../../report/catalog.js";
import { DEFAULT_MAX_STATES, DEFAULT_TIMEOUT, FAIL_ON, RULE_SETTINGS } from "../options.js";
import { LIBRARIES_SCHEMA } from "./libraries-schema.js";

const patterns = (description: string): object => ({
  description: `${description} A pattern without a slash matches a name at any depth, and ! turns one around.`,
  type: "array",
  items: { type: "string", pattern: "[^!]", description: "a path or a glob, from the folder of the config" },
});

const rules = {
  description: "The level of each rule. A note never fails a run.",
  type: "object",
  additionalProperties: false,
  properties: Object.fromEntries(
    CATALOG.map(({ id, summary, level }) => [id, { description: summary, enum: RULE_SETTINGS, default: level }]),
  ),
};

const analysis = {
  description: "How to analyze each system. An option on the command line overrides these.",
  type: "object",
  additionalProperties: false,
  properties: {
    mailbox: {
      description: "auto, exact, set, multiset, multiset:N, list:N or graph (a plug-in only on the command line)",
      type: "string",
      pattern: "^(auto|exact|set|multiset|graph|(multiset|list):[0-9]{1,9})$",
      default: "auto",
    },
    stepping: { description: "What may interleave. The default is the language's.", enum: STEPPINGS },
    values: { description: "Exact up to a limit, or 0-CFA from the start.", enum: ["auto", "0cfa"], default: "auto" },
    delivery: {
      description: `${ORDERS.join(", ")}, then optionally ,lossy and ,duplicating`,
      type: "string",
      pattern: `^(${ORDERS.join("|")})(, ?(lossy|duplicating))*$`,
      default: "fifo",
    },
    maxStates: {
      description: "The budget of each system.",
      type: "integer",
      minimum: 1,
      maximum: Number.MAX_SAFE_INTEGER,
      default: DEFAULT_MAX_STATES,
    },
    timeout: {
      description: "Seconds for each system, as a safety net.",
      type: "number",
      exclusiveMinimum: 0,
      default: DEFAULT_TIMEOUT,
    },
    reduction: { description: "false asks for every interleaving of macro steps.", type: "boolean", default: true },
  },
};

export const CONFIG_SCHEMA = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "actor-lint.config.json",
  allowComments: true,
  allowTrailingCommas: true,
  type: "object",
  additionalProperties: false,
  properties: {
    $schema: { type: "string" },
    version: { description: "The version of this format.", enum: [1] },
    include: { ...patterns("If present, only these files are taken from folders."), minItems: 1 },
    exclude: patterns("Files and folders to leave out, besides those that git ignores and build output."),
    gitignore: { description: "Whether to leave out what git ignores.", type: "boolean", default: true },
    rules: { $ref: "#/definitions/rules" },
    analysis: { $ref: "#/definitions/analysis" },
    overrides: {
      description: "Settings for some files. A later entry overrides an earlier one.",
      type: "array",
      items: {
        type: "object",
        required: ["files"],
        additionalProperties: false,
        properties: {
          files: { ...patterns("The files that this entry is for."), minItems: 1 },
          rules: { $ref: "#/definitions/rules" },
          analysis: { $ref: "#/definitions/analysis" },
        },
      },
    },
    libraries: LIBRARIES_SCHEMA,
    baseline: {
      description:
        "The file of known findings, from the folder of the config. The default is the nearest actor-lint.baseline.json.",
      type: "string",
      minLength: 1,
    },
    failOn: { description: "What makes the exit code 1.", enum: FAIL_ON, default: "confirmed" },
  },
  definitions: { rules, analysis },
};
