/** What the runs of a search have noted, in the terms of the model. */
import type { Check, Loss } from "../../../model/losses.js";
import type { Assumption, Observations, Population } from "../../../model/observations.js";
import { once, remember } from "../../../support/collections.js";
import { compareLocations, spanKey } from "../../../support/location.js";
import { enumerate } from "../../../support/words.js";
import type { Site } from "../heap.js";
import type { Host } from "../host.js";
import type { MailboxSizes, ObservationLog } from "../observation-log.js";
import type { Places } from "../widening.js";

const NAMED_CALLS = 4;

/** What only the search knows. `more` are assumptions of its own. */
interface Circumstances extends Pick<Observations, "isOpen" | "isApproximate"> {
  readonly sizes: ReadonlyMap<string, MailboxSizes>;
  readonly places: readonly Places[];
  readonly more?: readonly Assumption[];
}

export function observationsOf(log: ObservationLog, host: Host, circumstances: Circumstances): Observations {
  const { isOpen, isApproximate, sizes, places, more = [] } = circumstances;
  const widened = places.flatMap((one) => [...one.widened]).map((name) => (/^\w[\w$.]*$/.test(name) ? name : ""));
  const populations = [...sizes].map(([create, { name, site, most, peak }]): [string, Population] => [
    create,
    { name, location: site.span, most, mostCertain: peak, declaredBound: host.declaredBound(site.span) },
  ]);
  const handlers = once(() => log.handlers.summary(log));
  return {
    populations: new Map(populations),
    cleared: log.cleared,
    losses: lossesOf(log),
    assumptions: [...assumptionsOf(log), ...more],
    isOpen,
    isSelfContained: log.unknownCalls.size < 2,
    isApproximate: isApproximate || widened.length > 0,
    widened,
    get handlers() {
      return handlers().all;
    },
    get handled() {
      return handlers().live;
    },
    get traffic() {
      return [...log.routes.values()];
    },
    get checks() {
      return checksOf(log);
    },
  };
}

const OF_SENDS = ["unhandled", "undelivered"] as const;
const OF_ASKS = ["no-reply", "wait-cycle"] as const;

function checksOf({ routines, sends, checked }: ObservationLog): Check[] {
  const throws = [...routines].flatMap(({ body }) =>
    body.code.filter(({ name, handler }) => name === "throw" && handler?.role !== "catch"),
  );
  return [
    ...throws.map(({ span }): Check => ({ kind: "failure", location: span })),
    ...[...sends.keys()].flatMap(({ span }) => OF_SENDS.map((kind) => ({ kind, location: span }))),
    ...checked.values(),
  ];
}

function lossesOf({ losses, sends }: ObservationLog): Loss[] {
  const unknown = [...sends].flatMap(([{ span }, isKnown]): Loss | [] => {
    const touched = { kinds: [...OF_SENDS, ...OF_ASKS], within: [span] };
    return isKnown ? [] : { kind: "outside", reason: "the receiver is not known", location: span, ...touched };
  });
  return [...losses.values(), ...unknown];
}

function assumptionsOf({ assumptions, unknownCalls, sends }: ObservationLog): Assumption[] {
  const list = (sites: readonly Site[], text: (names: string) => string): Assumption[] => {
    const [first] = sites;
    const names = [...new Set(sites.map(({ label, span }) => (label ? `\`${label}\`` : `line ${span.line}`)))];
    const more = names.length > NAMED_CALLS ? [`${names.length - NAMED_CALLS} more`] : [];
    return first
      ? [{ message: text(enumerate([...names.slice(0, NAMED_CALLS), ...more], "and")), location: first.span }]
      : [];
  };
  const inOrder = (sites: Iterable<Site>): Site[] => [...sites].sort((a, b) => compareLocations(a.span, b.span));
  return [
    ...abridge(assumptions.values()),
    ...list(inOrder(unknownCalls), (names) => `unknown code returns, and touches only what it is given: ${names}`),
    ...list(
      inOrder([...sends].flatMap(([site, isKnown]) => (isKnown ? [] : site))),
      (names) => `what is sent to an unknown receiver is not checked: ${names}`,
    ),
  ];
}

/** The same words about many numbered actors of one place stand once, with a star for the number. */
function abridge(assumptions: Iterable<Assumption>): Assumption[] {
  const starred = ({ message }: Assumption): string => message.replace(/\d+/g, "*");
  const alike = new Map<string, Assumption[]>();
  for (const one of assumptions) remember(alike, `${spanKey(one.location)} ${starred(one)}`, () => []).push(one);
  return [...alike.values()].flatMap((all) =>
    all.length > NAMED_CALLS ? all.slice(0, 1).map((one) => ({ ...one, message: starred(one) })) : all,
  );
}
