/** The systems of one unit whose actors share a heap: TypeScript, JavaScript, Scala or Java. */
import type { EntryPoint } from "../../eval/heap/moves.js";
import type { ObservationLog } from "../../eval/heap/observation-log.js";
import { ProtocolSpace } from "../../eval/heap/protocol/space.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { HeapSpace } from "../../eval/heap/space/heap-space.js";
import { HeapSystem } from "../../eval/heap/system.js";
import type { Alarm, AlarmKind } from "../../model/alarms.js";
import { factsOfAlarms } from "../../model/facts.js";
import type { Loss } from "../../model/losses.js";
import type { SystemReport } from "../../report/report.js";
import type { IdentifiedFinding } from "../../rules/finding.js";
import { judge } from "../../rules/judge.js";
import type { Search } from "../../search/search.js";
import type { Location } from "../../support/location.js";
import { Analysis } from "../analyze.js";
import { deliveryOf, type LintOptions } from "../options.js";

/** Why the program may not be able to make the run of a witness. */
export const WITHOUT_PARENT = "it was shown only without the parent that starts this actor";
const ONLY_IN_TEST = "only a test was seen to lead to it";

export class HeapUnit {
  readonly systems: SystemReport[] = [];
  readonly losses: Loss[] = [];
  readonly liveHandlers: Location[] = [];
  readonly findings: IdentifiedFinding[] = [];

  constructor(
    private readonly runtime: Runtime,
    private readonly options: LintOptions,
    private readonly plain = false,
  ) {}

  /** It has had its first look, which tells whether there are any actors. */
  open(entry: EntryPoint): Analysis {
    const { runtime, options } = this;
    const { location } = entry;
    options.onProgress?.({ system: entry.name, states: 0 });
    runtime.delivery = deliveryOf(options.delivery);
    const stepping = runtime.host.semantics.concurrency === "threads" ? "ordered" : "turn";
    const reason = `a ${stepping === "turn" ? "turn" : "send"} is one step, whatever --stepping says`;
    const isIgnored = (options.stepping ?? stepping) !== stepping;
    const losses: Loss[] = isIgnored ? [{ kind: "option", reason, location, kinds: [], within: [] }] : [];
    const analysis = new Analysis(new HeapSystem(runtime, entry), { stepping, losses }, options, this.plain);
    analysis.portfolio.open();
    return analysis;
  }

  /** Adds the system, and what its searches have found. */
  add(analysis: Analysis): void {
    const { system, findings, losses, liveHandlers } = analysis.report();
    this.systems.push(system);
    this.losses.push(...losses);
    this.liveHandlers.push(...liveHandlers);
    this.findings.push(...findings);
  }

  /** Adds what the source of a file alone decides. */
  addEvident(file: string, alarms: readonly Alarm[]): void {
    const name = (this.systems.find(({ location }) => location.file === file) ?? this.systems[0])?.name ?? file;
    for (const alarm of alarms)
      this.findings.push(
        ...judge(factsOfAlarms({ name, location: alarm.location }, [alarm], { kind: "evident" })).findings,
      );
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
  { portfolio: { system, evidence } }: Analysis,
  isTest: (location: Location) => boolean,
  doubtOf: (key: string) => string | undefined,
  spared: readonly AlarmKind[] = [],
): void {
  for (const [key, { alarm }] of evidence.alarms) {
    if (alarm.isMisuse || spared.includes(alarm.kind)) continue;
    const doubt = isTest(system.location) && !isTest(alarm.location) ? ONLY_IN_TEST : doubtOf(key);
    if (doubt) evidence.doubts.set(key, doubt);
  }
}
