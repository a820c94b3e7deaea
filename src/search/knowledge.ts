import type { LinkedProgram } from "../eval/isolated/code.js";
import type { Alarm } from "../model/alarms.js";
import type { ActorSite, ProgramPoint } from "../model/sites.js";
import { findLoops } from "./loops.js";
import type { AnyRung } from "./rung.js";
import type { Evidence } from "./witness/evidence.js";

/**
 * What the rungs have shown between them. Each finished rung covers every behavior, so any one of them may settle any
 * check: an alarm stands only while all of them raise it, and the least bound wins.
 */
export class Knowledge {
  readonly finished: AnyRung[] = [];
  /** Mailboxes that grow for ever in the floor's own states, so that no rung can bound them. */
  readonly floods = new Set<ActorSite>();
  /** Mailboxes that grow with a number of actors that has no limit. No run can show that, since none repeats a state. */
  readonly thronged = new Set<ActorSite>();
  private readonly bounds = new Map<ActorSite, number>();
  private readonly checkedPeaks = new Map<ActorSite, number>();

  constructor(
    private readonly code: LinkedProgram,
    /** The most precise rung. What it reaches, finished or not, no other rung can rule out. */
    public floor: AnyRung,
    private readonly evidence: Evidence,
    /** A mailbox that was seen this large is out of reach of every rung. */
    private readonly hopelessSize: number,
  ) {}

  get sites(): ActorSite[] {
    return [this.code.mainSite, ...this.code.actorSites];
  }

  add(rung: AnyRung): void {
    if (this.finished.includes(rung)) return;
    this.finished.push(rung);
    const peaks = rung.search.peaks();
    for (const site of this.sites) this.bounds.set(site, Math.min(this.bound(site), peaks.get(site)?.size ?? 0));
  }

  bound(site: ActorSite): number {
    return this.bounds.get(site) ?? Number.POSITIVE_INFINITY;
  }

  /** The alarms that no finished rung rules out. Until one has finished, those that the floor has raised so far. */
  alarms(): Alarm[] {
    const [first = this.floor] = this.finished;
    const raised = [...first.search.alarms.values()].map(({ alarm }) => alarm);
    return raised.filter(({ key }) => this.finished.every((rung) => rung.search.alarms.has(key)));
  }

  unconfirmed(): Alarm[] {
    return this.alarms().filter(({ key }) => !this.evidence.alarms.has(key));
  }

  /** Whether some finished rung shows that the handler never runs. */
  isDead(handler: ProgramPoint): boolean {
    return this.finished.some((rung) => !rung.search.handled.has(handler));
  }

  isFlooded(site: ActorSite): boolean {
    const isEndless = this.floods.has(site) || this.thronged.has(site) || this.evidence.loops.has(site);
    return isEndless || this.peak(site) >= this.hopelessSize;
  }

  peak(site: ActorSite): number {
    return this.evidence.peaks.get(site) ?? 0;
  }

  /** Looks for loops on the floor's paths to its largest mailboxes. That takes a floor with exact mailboxes. */
  findFloods(): void {
    const { search, options } = this.floor;
    if (options.mailbox.name !== "exact" || this.code.program.semantics.time) return;
    for (const [site, { size, at }] of search.peaks()) {
      if (!at || size < 3 || size <= (this.checkedPeaks.get(site) ?? 0) || this.floods.has(site)) continue;
      this.checkedPeaks.set(site, size);
      for (const flooded of findLoops(at.path()).keys()) this.floods.add(flooded);
    }
  }

  /** The sites whose bound some rung might still lower. */
  looseSites(): ActorSite[] {
    const peaks = this.floor.search.peaks();
    return this.sites.filter(
      (site) => !this.isFlooded(site) && this.bound(site) > Math.max(this.peak(site), peaks.get(site)?.size ?? 0),
    );
  }

  /** Whether a concrete run has gone beyond what was proved. Only an unsound abstraction allows that. */
  get isContradicted(): boolean {
    const { alarms, handled } = this.evidence;
    const isRuledOut = ({ key }: Alarm): boolean => this.finished.some((rung) => !rung.search.alarms.has(key));
    return (
      [...alarms.values()].some(({ alarm }) => isRuledOut(alarm) && !(alarm.kind === "failure" && alarm.isEndless)) ||
      [...handled].some((handler) => this.isDead(handler)) ||
      this.sites.some((site) => this.peak(site) > this.bound(site))
    );
  }

  /** Whether some run may end in a failure that stops every actor. */
  get isCutShort(): boolean {
    const halts = this.code.program.semantics.interleaving === "turn";
    return halts && this.alarms().some(({ kind }) => kind === "failure" || kind === "missed-deadline");
  }

  /** Whether no further rung could prove more. */
  get settled(): boolean {
    const { alarms, handled } = this.floor.search;
    const decided = (handler: ProgramPoint): boolean =>
      handled.has(handler) || this.evidence.handled.has(handler) || this.isDead(handler);
    return (
      this.finished.length > 0 &&
      this.unconfirmed().every(({ key }) => alarms.has(key)) &&
      this.looseSites().length === 0 &&
      this.code.templates.every((template) => template.routines.every(decided))
    );
  }
}
