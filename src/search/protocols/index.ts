/** Searches the protocols of an application for what can go wrong between its actors. */
import type { AlarmData } from "../../model/alarms.js";
import { checkKey, type Loss } from "../../model/losses.js";
import type { ActorProtocol, MessageFlow } from "../../model/protocols.js";
import { groupBy } from "../../support/collections.js";
import { compareLocations, spanKey } from "../../support/location.js";
import { type ProtocolAlarm, ProtocolSearch } from "./analysis.js";
import { checksOf } from "./checks.js";
import { findSendsToStopping, findTakenNames } from "./children.js";
import type { ProtocolFacts } from "./combine.js";
import { nameOf } from "./evidence.js";
import { findRaces } from "./races.js";
import { findEchoes, findLostReplies, findUnanswered } from "./replies.js";
import { Causality } from "./traffic.js";
import { findUnhandled } from "./unhandled.js";
import { findFullStashes, findLostFailures, findStuck } from "./waits.js";

const FINDERS = [
  findUnhandled,
  findUnanswered,
  findLostReplies,
  findEchoes,
  findStuck,
  findLostFailures,
  findFullStashes,
  findTakenNames,
  findSendsToStopping,
  findRaces,
];

const ASSUMPTIONS = [
  "code that neither imports the actor library nor is given anything of it sends no message",
  "a reference from outside the code is that of an actor with a case for the class of the message",
  "the events that an actor gets are those that the code publishes",
  "unknown code does not also send an actor a message that the program is seen to send it",
];

export interface SearchedProtocols {
  readonly alarms: readonly ProtocolAlarm[];
  /** What belongs to these actors. The sends that have no actor at either end belong to the first of the application. */
  factsOf(actors: readonly ActorProtocol[]): ProtocolFacts;
  /** The classes of the messages that only the actors which take them cause. */
  readonly ownMessages: ReadonlySet<string>;
}

export function searchProtocols(flow: MessageFlow): SearchedProtocols {
  const traffic = new Causality(flow);
  const search = new ProtocolSearch(traffic);
  const checks = checksOf(search);
  const owners = new Map(checks.map((check) => [checkKey(check), check.actor]));
  const alarms = byCause(FINDERS.flatMap((find) => find(search)));
  const arrivals = groupBy(
    flow.actors.flatMap(({ inbox }) => inbox),
    ({ messageClass }) => messageClass,
  );
  const own = [...arrivals].filter(([, all]) => all.every((one) => traffic.isSolicited(one))).map(([name]) => name);
  const factsOf = (actors: readonly ActorProtocol[]): ProtocolFacts => {
    const isOwn = (actor: ActorProtocol | undefined): boolean =>
      actors.some((one) => one === (actor ?? flow.actors[0]));
    return {
      alarms: alarms
        .filter(({ alarm, actor }) => isOwn(owners.get(checkKey(alarm)) ?? actor))
        .map(({ actor, ...facts }) => facts),
      checks: checks.filter(({ actor }) => isOwn(actor)).map(({ actor, ...check }) => check),
      losses: actors.flatMap(lossesOf),
      assumptions: actors.slice(0, 1).flatMap(({ location }) => ASSUMPTIONS.map((message) => ({ message, location }))),
      traffic: trafficOf(traffic, actors),
    };
  };
  return { alarms, factsOf, ownMessages: new Set(own) };
}

function lossesOf({ name, states }: ActorProtocol): Loss[] {
  const open = states.find(
    ({ transitions, isOpen }) =>
      isOpen || [...transitions.values()].some((all) => all.some(({ fate }) => fate === "open")),
  );
  return open ? [{ kind: "handler", reason: `a handler of ${name} cannot be read`, location: open.location }] : [];
}

function trafficOf(traffic: Causality, actors: readonly ActorProtocol[]): ProtocolFacts["traffic"] {
  const rows = actors.flatMap(({ inbox, name: to }) =>
    inbox.flatMap((arrival) =>
      [...new Set(traffic.sendersOf(arrival).map(nameOf))].map((from) => ({
        from,
        to,
        tag: arrival.tag,
        location: arrival.site,
      })),
    ),
  );
  return [...new Map(rows.map((row) => [`${spanKey(row.location)} ${row.from} ${row.tag}`, row])).values()].sort(
    (a, b) => compareLocations(a.location, b.location),
  );
}

/** What a person would mend. The sends of one message to one receiver have one cause. */
function causeOf(alarm: AlarmData): string {
  const { kind, location } = alarm;
  if (alarm.kind === "unhandled" && alarm.cause === "no-case" && alarm.handlers?.[0]) {
    // A state that drops the requests of several askers, or a start-up that several messages overtake, is mended once.
    const isOfState = alarm.overtakes !== undefined || (alarm.state !== undefined && (alarm.asks?.length ?? 0) > 0);
    const subject = isOfState ? "" : alarm.tag.replace(/\(.*/, "");
    return `${kind} ${subject} ${alarm.state === undefined ? alarm.receiver.name : spanKey(alarm.handlers[0])}`;
  }
  return alarm.kind === "no-reply" && alarm.handler
    ? `${kind} ${spanKey(alarm.handler)}`
    : `${kind} ${spanKey(location)}`;
}

/** Of the alarms of one cause, the best supported stands for the others. Each place keeps one. */
function byCause(alarms: readonly ProtocolAlarm[]): ProtocolAlarm[] {
  const rank = ({ standing }: ProtocolAlarm): number => Number(standing.kind === "open");
  const ordered = alarms.toSorted((a, b) => rank(a) - rank(b) || compareLocations(a.alarm.location, b.alarm.location));
  const [causes, places] = [new Set<string>(), new Set<string>()];
  const isNew = (seen: Set<string>, key: string): boolean => seen.size < seen.add(key).size;
  return ordered.flatMap((one) => {
    const { alarm } = one;
    // An ask in a helper is a place of many requests. Any other send is mended once, whoever gets it.
    const subject =
      alarm.kind === "no-reply" || (alarm.kind === "unhandled" && "asks" in alarm && alarm.asks?.length)
        ? causeOf(alarm)
        : "";
    if (!isNew(places, `${alarm.kind} ${spanKey(alarm.location)} ${subject}`)) return [];
    return { ...one, isConsequence: !isNew(causes, causeOf(alarm)) };
  });
}
