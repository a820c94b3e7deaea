import { lintSources } from "../../src/index.js";

export function modelOf(text: string, properties?: string) {
  return {
    file: "m.rebeca",
    text,
    properties: properties === undefined ? undefined : { file: "m.property", text: properties },
  };
}

export async function check(text: string, properties?: string, options = {}) {
  const report = await lintSources([modelOf(text, properties)], { jobs: 1, ...options });
  const alarms = report.findings.filter(({ level }) => level !== "note");
  const rules = (verdict?: string) =>
    [...new Set(alarms.filter((one) => !verdict || one.verdict === verdict).map(({ rule }) => rule))].sort();
  return { ...report, system: report.systems[0], alarms, rules };
}
