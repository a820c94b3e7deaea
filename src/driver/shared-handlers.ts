/** A handler is dead only if it is so in every system that has it, whichever unit that is in. */

import type { SystemReport } from "../report/report.js";
import { deadHandler } from "../rules/dead-handler.js";
import type { IdentifiedFinding } from "../rules/finding.js";
import { present } from "../support/errors.js";
import { spanKey } from "../support/location.js";
import { isJvm, isScript } from "../support/source.js";
import type { UnitReport } from "./units.js";

function filesOf({ location, actors, traffic }: SystemReport): string[] {
  return [{ location }, ...actors, ...traffic].map(({ location }) => location.file);
}

/** Takes back the findings about handlers that another system runs or leaves open, and their counts. */
export function withoutLiveHandlers(units: readonly UnitReport[]): UnitReport[] {
  const live = new Set(units.flatMap(({ liveHandlers }) => liveHandlers.map(spanKey)));
  // One that has given something up may not have got as far as the handler.
  const incomplete = units.flatMap(({ systems }) => systems.filter(({ complete }) => !complete));
  const isRefuted = (finding: IdentifiedFinding, own: SystemReport | undefined): boolean => {
    const { location, related } = finding;
    if ([location, ...related].some((place) => live.has(spanKey(place)))) return true;
    const files = new Set([location.file, ...(own ? filesOf(own) : [])]);
    return incomplete.some((other) => other !== own && filesOf(other).some((file) => files.has(file)));
  };
  return units.map((unit) => {
    const refuted = unit.findings.filter(
      (finding) =>
        finding.rule === deadHandler.id &&
        isShared(finding) &&
        isRefuted(
          finding,
          unit.systems.find(({ name }) => name === finding.system),
        ),
    );
    if (refuted.length === 0) return unit;
    const findings = unit.findings.filter((finding) => !refuted.includes(finding));
    const systems = unit.systems.map((system) => {
      const confirmed = findings.filter(
        ({ rule, system: name }) => rule === deadHandler.id && name === system.name,
      ).length;
      const counts = { ...present(system.checks[deadHandler.id]), confirmed };
      return { ...system, checks: { ...system.checks, [deadHandler.id]: counts } };
    });
    return { ...unit, findings, systems };
  });
}

/** A program of any other language is one system. */
function isShared({ location: { file } }: IdentifiedFinding): boolean {
  return isScript(file) || isJvm(file);
}
