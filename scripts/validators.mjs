// Compiles the schemas of our stored files ahead of time: to load and run Ajv would double the time of a small run.
import { writeFileSync } from "node:fs";
import { Ajv } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { BASELINE_SCHEMA } from "../dist/driver/baseline/schema.js";
import { CONFIG_SCHEMA } from "../dist/driver/config/schema.js";

for (const [name, schema] of Object.entries({ config: CONFIG_SCHEMA, baseline: BASELINE_SCHEMA })) {
  const ajv = new Ajv({ verbose: true, allowUnionTypes: true, code: { source: true } });
  // Editors read these two.
  ajv.addVocabulary(["allowComments", "allowTrailingCommas"]);
  writeFileSync(new URL(`../dist/${name}-validator.cjs`, import.meta.url), standalone(ajv, ajv.compile(schema)));
}
