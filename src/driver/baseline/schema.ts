const text = { type: "string" };

export const BASELINE_SCHEMA = {
  type: "object",
  required: ["version", "findings"],
  properties: {
    version: { enum: [1] },
    findings: {
      type: "array",
      items: {
        type: "object",
        required: ["file", "rule", "verdict", "code", "context", "message"],
        properties: {
          file: text,
          rule: text,
          verdict: { enum: ["confirmed", "possible"] },
          likely: { type: "boolean" },
          code: text,
          context: text,
          message: text,
        },
      },
    },
  },
};
