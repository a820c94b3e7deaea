/** The systems of one unit whose actors share a heap: TypeScript, JavaScript, Scala or Java. */
import type { EntryPoint } from "../../eval/heap/moves.js";
import type { ObservationLog } from "../../eval/heap/observation-log.js";
import { ProtocolSpace } from "../../eval/heap/protocol/space.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { HeapSpace } from "../../eval/heap/space/heap-space.js";
import type { Wording } from "../../eval/heap/space/wording.js";
import { HeapSystem } from "../../eval/heap/system.js";
import type { Alarm, AlarmKind } from "../../model/alarms.js";
import { factsOfAlarms, type Standing } from "../../model/facts.js";
import type { Loss } from "../../model/losses.js";
import type { SystemReport } from "../../report/report.js";
import type { IdentifiedFinding } from "../../rules/finding.js";
import { ruleNamed } from "../../rules/index.js";
import { judge } from "../../rules/judge.js";
import type { Conclusion } from "../../search/conclusion.js";
import type { Search } from "../../search/search.js";
import type { Location } from "../../support/location.js";
import { Analysis, reportOn } from "../analyze.js";
import { deliveryOf, type LintOptions } from "../options.js";
import type { FoundSystem, OpenUnit, UnitReport } from "../units.js";

/** Why the program may not be able to make the run of a witness. */
export const WITHOUT_PARENT = "it was shown only without the parent that starts this actor";
const ONLY_IN_TEST = "only a test was seen to lead to it";

export class HeapUnit {
  readonly systems: SystemReport[] = [];
  readonly losses: Loss[] = [];
  readonly liveHandlers: Location[] = [];
  readonly findings: IdentifiedFinding[] = [];
  private readonly analyzers = new Map<SystemReport, FoundSystem["analyze"]>();
  private readonly evident: IdentifiedFinding[] = [];

  constructor(
    private readonly runtime: Runtime,
    private readonly options: LintOptions,
    private readonly wording: Wording,
    private readonly hasProtocols = false,
  ) {}

  /** It has had its first look, which tells whether there are any actors. */
  open(entry: EntryPoint, options = this.options, plain = false): Analysis {
    const { runtime, wording } = this;
    const { location } = entry;
    options.onProgress?.({ system: entry.name, states: 0 });
    runtime.delivery = deliveryOf(options.delivery);
    const stepping = runtime.host.semantics.concurrency === "threads" ? "ordered" : "turn";
    const reason = `a ${stepping === "turn" ? "turn" : "send"} is one step, whatever --stepping says`;
    const isIgnored = (options.stepping ?? stepping) !== stepping;
    const losses: Loss[] = isIgnored ? [{ kind: "option", reason, location, kinds: [], within: [] }] : [];
    const system = new HeapSystem(runtime, entry, plain ? wording : undefined);
    const analysis = new Analysis(
      system,
      { stepping, losses, hasProtocols: this.hasProtocols && options === this.options },
      options,
      plain,
    );
    analysis.portfolio.open();
    return analysis;
  }

  /** Adds the system, and what its searches have found. `analyze` searches it again in the same circumstances. */
  add(conclusion: Conclusion, analyze?: FoundSystem["analyze"]): void {
    const { system, findings, losses, liveHandlers } = reportOn(conclusion);
    this.systems.push(system);
    if (analyze) this.analyzers.set(system, analyze);
    this.evident.push(
      ...findings.filter(
        ({ verdict, trace, rule }) =>
          verdict === "confirmed" && trace.length === 0 && ruleNamed(rule)?.kinds.includes("outside-turn"),
      ),
    );
    this.losses.push(...losses);
    this.liveHandlers.push(...liveHandlers);
    this.findings.push(...findings);
  }

  /** The unit with this report, which has the systems that were added. */
  close(report: UnitReport): OpenUnit {
    const systems = report.systems.flatMap((system) => {
      const { name, location } = system;
      const evident = this.evident.filter((finding) => finding.system === name);
      const analyze = this.analyzers.get(system);
      return analyze ? { name, location, evident, analyze } : [];
    });
    return { systems, skipped: report.skipped, report: () => report };
  }

  /** Adds what the source of a file alone decides. */
  addEvident(file: string, alarms: readonly Alarm[], standing: Standing = { kind: "evident" }): void {
    const name = (this.systems.find(({ location }) => location.file === file) ?? this.systems[0])?.name ?? file;
    const findings = alarms.flatMap(
      (alarm) => judge(factsOfAlarms({ name, location: alarm.location }, [alarm], standing)).findings,
    );
    this.evident.push(...findings.filter(({ verdict }) => verdict === "confirmed"));
    this.findings.push(...findings);
  }
}

/** What these searches have noted of the code that they ran. */
export function logsOf(searches: readonly Search[]): ObservationLog[] {
  return searches.flatMap(({ space }) =>
    space instanceof HeapSpace || space instanceof ProtocolSpace ? space.log : [],
  );
}

export function hasActors({ portfolio }: Analysis): boolean {
  return portfolio.knowledge.searches.some(({ observations }) => observations.populations.size > 0);
}

/** Whether a library has rejected a definition, which is a finding even where no actor gets to run. */
export function isRejected({ portfolio }: Analysis): boolean {
  return [...portfolio.evidence.alarms.values()].some(({ alarm }) => alarm.isMisuse);
}

/**
 * A run counts only if the program can make it, which one from a test does not show. `doubtOf` gives any other reason.
 * The alarms of the `spared` kinds are faults of the code itself, whoever starts the actor and whatever it is sent.
 */
export function doubtWitnesses(
  analysis: Analysis,
  isTest: (location: Location) => boolean,
  doubtOf: (key: string) => string | undefined,
  spared: readonly AlarmKind[] = [],
): Analysis {
  const { system, evidence } = analysis.portfolio;
  for (const [key, { alarm }] of evidence.alarms) {
    if (alarm.isMisuse || spared.includes(alarm.kind)) continue;
    const doubt = isTest(system.location) && !isTest(alarm.location) ? ONLY_IN_TEST : doubtOf(key);
    if (doubt) evidence.doubts.set(key, doubt);
  }
  return analysis;
}
