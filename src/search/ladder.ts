import { exactMailbox } from "../mailboxes/exact.js";
import { present } from "../support/errors.js";
import { FEW_ALARMS } from "./confirm.js";
import { Abstractions } from "./ladder/abstractions.js";
import { ATTEMPT_STATES, Climber, EXACT, RESORT_STATES, SHORT_RUN } from "./ladder/climber.js";
import { Floor } from "./ladder/floor.js";
import { findFewest, survey } from "./ladder/survey.js";
import { Rung } from "./rung.js";

/** A choice among this many values is still tried value by value, if a range leaves a check open. */
const MANY_CHOICES = 4096;

/** Runs rungs until every check is settled or the budget is spent, and replays what they raise. */
export class Ladder extends Climber {
  private readonly floor = new Floor(this);

  get hasOutgrownBounds(): boolean {
    return this.floor.hasOutgrownBounds;
  }

  /** Of a `plain` ladder. */
  get bestPlain(): Rung {
    const { best } = this;
    return present(best instanceof Rung ? best : undefined);
  }

  run(): this {
    const { knowledge, confirmer, floor, budget } = this;
    const pinned = this.settings.mailbox !== undefined;
    const { typed, time } = this.system.code.program.semantics;
    const { options, widening, exact } = floor.rung;
    // No abstraction knows of time, and whoever pins real mailboxes on a typed model wants its exact states.
    const alone = time !== undefined || (typed && pinned && options.mailbox.name === "exact" && !widening.everywhere);
    if (typed && exact) floor.climbModel(alone ? budget.remaining : 0.8 * budget.remaining);
    else floor.begin();
    confirmer.fill();
    if (!floor.rung.finished && !alone) {
      const abstractions = new Abstractions(this, floor);
      if (this.isFree) survey(this);
      if (pinned) abstractions.widenValues();
      else abstractions.abstractMailboxes();
      abstractions.ensureAnswer();
      abstractions.resume();
    }
    if (floor.rung.finished && !pinned) this.enumerateChoices();
    confirmer.hunt(this.rungs);
    if (!pinned) this.sampleInputs();
    findFewest(this);
    if (time) return this;
    confirmer.starve(
      knowledge.sites.filter((site) => !Number.isFinite(knowledge.bound(site))),
      SHORT_RUN,
    );
    return this;
  }

  private enumerateChoices(): void {
    const { knowledge, evidence } = this;
    const { floor } = knowledge;
    if (floor.exact || !this.system.code.inputs.some(({ operands }) => operands.length > 0)) return;
    const unshown =
      knowledge.unconfirmed().length > 0 ||
      knowledge.sites.some((site) => knowledge.bound(site) > knowledge.peak(site)) ||
      [...floor.search.handled].some((handler) => !evidence.handled.has(handler));
    const inputs = { kind: "enumerate", upTo: MANY_CHOICES } as const;
    if (unshown) this.climb(this.finest({ ...floor.options, inputs }), this.share(RESORT_STATES, 2));
  }

  /** Searches all schedules with a few concrete values for each input. It can only find witnesses, so it is no rung. */
  private sampleInputs(): void {
    const open = this.knowledge.unconfirmed().length;
    if (open === 0 || this.system.code.inputs.length === 0) return;
    const samples = new Map(
      this.system.code.inputs.map((site) => [
        site,
        [...new Set([...(this.evidence.samples.get(site) ?? []), 0n, 1n, 2n, 3n])],
      ]),
    );
    const inputs = { kind: "sample", samples } as const;
    const options = { mailbox: exactMailbox(), limit: EXACT, inputs };
    const probe = new Rung(this.system, this.settings.stepping, this.budget, options);
    probe.climb(this.share((open > FEW_ALARMS ? 0.5 : 3) * ATTEMPT_STATES, 2));
    this.confirmer.replay(probe);
  }
}
