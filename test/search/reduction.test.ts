import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { systemOf } from "../../src/eval/isolated/actor-system.js";
import { Execution } from "../../src/eval/isolated/concrete/execution.js";
import { follow, inputsOf } from "../../src/eval/isolated/concrete/guidance.js";
import { lowerSource } from "../../src/frontends/index.js";
import { parseDelivery } from "../../src/mailboxes/delivery.js";
import { exactMailbox } from "../../src/mailboxes/exact.js";
import { multisetMailbox } from "../../src/mailboxes/multiset.js";
import { Budget } from "../../src/model/budget.js";
import { summarizeRung } from "../../src/search/conclusion.js";
import { isPackable, PackedRung } from "../../src/search/packed/rung.js";
import { ReducedRung } from "../../src/search/reduction/rung.js";
import { Rung } from "../../src/search/rung.js";
import { lambdaCrowds, rebecaCrowds } from "../harness/generators/client-server.js";
import { finitePrograms } from "../harness/generators/lambda/programs.js";
import { runs } from "../harness/properties.js";

const PLAIN_STATES = 3000;
const EXACT = { mailbox: exactMailbox(), limit: Infinity };

function factsOf({ search }, { code }) {
  const sites = code.actorSites;
  return {
    alarms: [...search.alarms.keys()].sort(),
    handled: [...search.handled].map(({ id }) => id).sort(),
    bounds: sites.map((site) => search.peaks().get(site)?.size ?? 0),
    slots: sites.map((site) => search.queueSizeOf(site)),
    traffic: [...new Set([...search.traffic()].map(({ from, to, send }) => `${from.id} ${to.id} ${send.id}`))].sort(),
  };
}

/** Which handler ran in which actor on which message, and the state that it left. That hangs on order more than alarms do. */
function stepsOf({ search }, byName: boolean) {
  const name = ({ id, site }) => (byName ? id : (site.create?.class ?? site.id));
  const show = (value) => (value.kind === "actor" ? `@${name(value.actor)}` : String(value.value));
  const steps = search.space.moves.map(({ actor, events, next }) =>
    [name(actor), events[0]?.handler?.id, events[0]?.message?.payload.map(show), next.behavior?.fields.map(show)].join(
      " ",
    ),
  );
  return [...new Set(steps)].sort();
}

/** Each path of the search, made by the concrete machine, does what the search says of it. */
function expectRealPaths({ search }, system) {
  const run = (sighting) => {
    const path = sighting.path();
    const execution = new Execution(system, inputsOf(path), new Budget(1e6));
    follow(execution, path, () => false);
    // A send to something that is no actor takes a run two choices, and has one event.
    for (const { id, local } of execution.enabled())
      if (local.pending.kind === "fail") execution.perform({ actor: id });
    return execution;
  };
  for (const [key, { sightings }] of search.alarms) expect([...run(sightings.at(-1)).alarms.keys()]).toContain(key);
  for (const [site, { size, at }] of search.peaks()) if (at) expect(run(at).peaks.get(site)).toBe(size);
}

/** Compares each reduction with the plain search, and counts the programs on which it left something out. */
async function compare(sources, numRuns, deliveries = fc.constant("fifo")) {
  const tally = { compared: 0, order: 0, symmetry: 0 };
  const property = fc.asyncProperty(sources, deliveries, async (source, delivery) => {
    const system = systemOf(await lowerSource(source), parseDelivery(delivery));
    const stepping = system.wholeTurns ? "turn" : "ordered";
    const plain = new Rung(system, stepping, new Budget(PLAIN_STATES), EXACT);
    fc.pre(plain.climb(PLAIN_STATES) && plain.exact);
    tally.compared++;
    const truth = factsOf(plain, system);
    if (isPackable(system, stepping, EXACT)) {
      const packed = new PackedRung(system, stepping, new Budget(1e6), EXACT);
      expect(packed.climb(1e6)).toBe(true);
      expect(factsOf(packed, system)).toEqual(truth);
      expect(summarizeRung(packed)).toEqual(summarizeRung(plain));
      expectRealPaths(packed, system);
    }
    for (const by of ["order", "symmetry"] as const) {
      const rung = new ReducedRung(
        system,
        stepping,
        new Budget(1e6),
        { ...EXACT, stridesFrom: tally.compared % 3 ? 0 : 20 },
        by,
      );
      expect(rung.climb(1e6)).toBe(true);
      expect(factsOf(rung, system)).toEqual(truth);
      expect(stepsOf(rung, by === "order")).toEqual(stepsOf(plain, by === "order"));
      if (delivery === "fifo") expectRealPaths(rung, system);
      if (rung.search.stateCount < 0.6 * plain.search.stateCount && (by === "order" || rung.search.hasSymmetry))
        tally[by]++;
    }
    for (const options of [
      { mailbox: multisetMailbox(), limit: Infinity },
      { ...EXACT, limit: 2 },
      { ...EXACT, blurred: new Set(system.wholeTurns ? [] : system.code.operations) },
      { mailbox: multisetMailbox(1), limit: 0, saturating: true, summarizeFrom: 0, keepsActors: true },
    ]) {
      const rung = options.keepsActors
        ? new Rung(system, stepping, new Budget(2000), options)
        : new ReducedRung(system, stepping, new Budget(2000), options, "order");
      if (!rung.climb(2000)) continue;
      const { alarms, handled, bounds } = factsOf(rung, system);
      expect(alarms).toEqual(expect.arrayContaining(truth.alarms));
      expect(handled).toEqual(expect.arrayContaining(truth.handled));
      for (const [index, bound] of bounds.entries()) expect(bound).toBeGreaterThanOrEqual(truth.bounds[index]);
    }
  });
  await fc.assert(property, runs(numRuns));
  return { order: tally.order / tally.compared, symmetry: tally.symmetry / tally.compared };
}

const asLambda = (text) => ({ file: "test.scm", text });

describe("a reduced search shows what the plain one does", () => {
  test("of clients that contend for servers", async () => {
    const shares = await compare(lambdaCrowds.map(asLambda), 20);
    expect(shares.order).toBeGreaterThan(0.6);
    expect(shares.symmetry).toBeGreaterThan(0.3);
  });

  test("of such systems in Rebeca, with deadlocks, queue sizes and assertions", async () => {
    const shares = await compare(rebecaCrowds, 20);
    expect(shares.order).toBeGreaterThan(0.3);
    expect(shares.symmetry).toBeGreaterThan(0.3);
  });

  test("of programs with closures and shared data, under every delivery", async () => {
    const deliveries = fc.constantFrom(
      "fifo",
      "pairwise",
      "unordered",
      "fifo,lossy",
      "fifo,duplicating",
      "pairwise,lossy",
    );
    const shares = await compare(fc.oneof(finitePrograms, lambdaCrowds).map(asLambda), 20, deliveries);
    expect(shares.order).toBeGreaterThan(0.3);
  });
});
