import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Execution } from "../../src/eval/isolated/concrete/execution.js";
import { follow, inputsOf } from "../../src/eval/isolated/concrete/guidance.js";
import { parseDelivery } from "../../src/mailboxes/delivery.js";
import { multisetMailbox } from "../../src/mailboxes/multiset.js";
import { Budget } from "../../src/model/budget.js";
import { PackedSearch } from "../../src/search/packed/packed-search.js";
import { spanKey } from "../../src/support/location.js";
import { lambdaCrowds, rebecaCrowds } from "../harness/generators/client-server.js";
import { finitePrograms } from "../harness/generators/lambda/programs.js";
import { runs } from "../harness/properties.js";
import { isolatedSystemOf, PRECISE, separateSearch } from "../harness/searches.js";

const PLAIN_STATES = 3000;

function factsOf({ engine }, { code }) {
  const sites = code.actorSites;
  return {
    alarms: [...engine.alarms.keys()].sort(),
    handled: [...engine.handled].map(({ id }) => id).sort(),
    bounds: sites.map((site) => engine.peaks().get(site)?.size ?? 0),
    slots: sites.map((site) => engine.queueSizeOf(site)),
    traffic: [...new Set([...engine.traffic()].map(({ from, to, send }) => `${from.id} ${to.id} ${send.id}`))].sort(),
  };
}

/** Which handler ran in which actor on which message, and the state that it left. That hangs on order more than alarms do. */
function stepsOf({ engine }, byName: boolean) {
  const name = ({ id, site }) => (byName ? id : (site.create?.class ?? site.id));
  const show = (value) => (value.kind === "actor" ? `@${name(value.actor)}` : String(value.value));
  const steps = engine.space.moves.map(({ actor, events, next }) =>
    [name(actor), events[0]?.handler?.id, events[0]?.message?.payload.map(show), next.behavior?.fields.map(show)].join(
      " ",
    ),
  );
  return [...new Set(steps)].sort();
}

/** Each path of the search, made by the concrete machine, does what the search says of it. */
function expectRealPaths({ engine }, system) {
  const run = (sighting) => {
    const path = sighting.path();
    const execution = new Execution(system, inputsOf(path), new Budget(1e6));
    follow(execution, path, () => false);
    // A send to something that is no actor takes a run two choices, and has one event.
    for (const { id, local } of execution.enabled())
      if (local.pending.kind === "fail") execution.perform({ actor: id });
    return execution;
  };
  for (const [key, { sightings }] of engine.alarms) expect([...run(sightings.at(-1)).alarms.keys()]).toContain(key);
  for (const [site, { size, at }] of engine.peaks()) if (at) expect(run(at).peaks.get(site)).toBe(size);
}

/** Compares each reduction with the plain search, and counts the programs on which it left something out. */
async function compare(sources, numRuns, deliveries = fc.constant("fifo")) {
  const tally = { compared: 0, order: 0, symmetry: 0 };
  const property = fc.asyncProperty(sources, deliveries, async (source, delivery) => {
    const system = await isolatedSystemOf(source, parseDelivery(delivery));
    const { actors } = system;
    const plain = separateSearch(system, "interleavings", PRECISE, new Budget(PLAIN_STATES));
    fc.pre(plain.advance(PLAIN_STATES) && plain.isExact);
    tally.compared++;
    const truth = factsOf(plain, actors);
    const packed = separateSearch(system, "interleavings", PRECISE, new Budget(1e6), { keepsGraph: false });
    if (delivery === "fifo") expect(packed.engine).toBeInstanceOf(PackedSearch);
    if (packed.engine instanceof PackedSearch) {
      expect(packed.advance(1e6)).toBe(true);
      expect(factsOf(packed, actors)).toEqual(truth);
      expect([packed.size, packed.observations.widened]).toEqual([plain.size, plain.observations.widened]);
      expectRealPaths(packed, actors);
    }
    for (const by of ["order", "symmetry"] as const) {
      const reduced = separateSearch(system, by, PRECISE, new Budget(1e6), {
        stridesFrom: tally.compared % 3 ? 0 : 20,
      });
      expect(reduced.advance(1e6)).toBe(true);
      expect(factsOf(reduced, actors)).toEqual(truth);
      expect(stepsOf(reduced, by === "order")).toEqual(stepsOf(plain, by === "order"));
      if (delivery === "fifo") expectRealPaths(reduced, actors);
      if (reduced.engine.stateCount < 0.6 * plain.engine.stateCount && (by === "order" || reduced.engine.hasSymmetry))
        tally[by]++;
    }
    const blurred = new Set(actors.wholeTurns ? [] : actors.code.operations.map(({ span }) => spanKey(span)));
    const modular = { mailbox: multisetMailbox(1), limit: 0, saturating: true, collapsesFrom: 0, keepsActors: true };
    for (const coarse of [
      separateSearch(system, "order", { ...PRECISE, mailbox: multisetMailbox() }, new Budget(2000)),
      separateSearch(system, "order", { ...PRECISE, limit: 2 }, new Budget(2000)),
      separateSearch(system, "order", { ...PRECISE, blursMessages: true }, new Budget(2000), { blurred }),
      separateSearch(system, "interleavings", modular, new Budget(2000)),
    ]) {
      if (!coarse.advance(2000)) continue;
      const { alarms, handled, bounds } = factsOf(coarse, actors);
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
