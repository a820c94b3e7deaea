/** Notes the cases that an actor's messages are matched against. */

import type { HandlerSite } from "../../eval/heap/handler-log.js";
import type { Site, Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import { known, Unknown } from "../../eval/heap/unknown.js";
import { casesOfBuilder, casesOfMatch, type MessageCase, mentionsOf } from "../../flow/jvm/handlers.js";
import { isTestCode } from "../../flow/jvm/test-code.js";
import type { Matching } from "../../ir/jvm/operations.js";
import { once, remember } from "../../support/collections.js";
import { spanKey } from "../../support/location.js";
import type { Source } from "../../support/source.js";
import { classOf, fieldOf, isInstance, jvmHost } from "../jvm/objects/instances.js";
import { AkkaActor } from "./actor.js";
import { isCurrentMessage } from "./turn.js";

type CaseHandler = HandlerSite & MessageCase;

const handlers = new WeakMap<Matching | Site, CaseHandler[]>();
const chains = new WeakMap<Site, Map<string, CaseHandler[]>>();

function handlersOf(runtime: Runtime, key: Matching | Site, find: () => MessageCase[]): CaseHandler[] {
  const { project } = jvmHost(runtime);
  return remember(handlers, key, () =>
    find().map((one) => ({ ...one, mentions: once(() => mentionsOf(project, one)) })),
  );
}

export function noteMatch(runtime: Runtime, value: Value, matching: Matching): void {
  note(
    runtime,
    value,
    handlersOf(runtime, matching, () => casesOfMatch(matching.cases, matching.scope)),
  );
}

/** `clauses` are the objects that the calls of a builder have made. Each call knows of those that it is chained to. */
export function noteClauses(runtime: Runtime, value: Value, clauses: readonly Value[]): void {
  const { project } = jvmHost(runtime);
  const sites = clauses.filter(isInstance).map(({ site }) => site);
  const [first] = sites;
  if (!first) return;
  const casesAt = (site: Site): CaseHandler[] => handlersOf(runtime, site, () => casesOfBuilder(project, site.span));
  const distinct = (): CaseHandler[] => [
    ...new Map(sites.flatMap(casesAt).map((one) => [`${spanKey(one.location)} ${one.tag}`, one])).values(),
  ];
  const known = remember(chains, first, () => new Map<string, CaseHandler[]>());
  note(runtime, value, remember(known, sites.map(({ uid }) => uid).join(), distinct));
}

function note(runtime: Runtime, matched: Value, cases: readonly CaseHandler[]): void {
  if (cases.length === 0) return;
  const { actor, stack, observations } = runtime;
  observations.handlers.noteTurn(runtime);
  // A function that the handler calls may have other callers, so only the one that the library calls is a handler.
  const isCalledByLibrary = stack.filter(({ routine }) => routine && !routine.file.isLibrary).length <= 1;
  // What a test leaves out says nothing of the program.
  const isOnlyTested =
    isInTest(runtime, jvmHost(runtime).home) && !cases.some(({ location }) => isInTest(runtime, location.file));
  for (const handler of cases) {
    const value = partOf(known(matched), handler.part);
    if (mayTake(runtime, handler, value)) observations.handlers.reach(handler);
    if (isCalledByLibrary && !isOnlyTested && actor instanceof AkkaActor && isCurrentMessage(runtime, value))
      observations.handlers.declare(actor, handler, () => ({ behavior: behaviorOf(actor) }));
  }
}

const tests = new WeakMap<Source, boolean>();

function isInTest(runtime: Runtime, file: string): boolean {
  const source = jvmHost(runtime).project.sources.get(file);
  return source !== undefined && remember(tests, source, () => isTestCode(source));
}

function behaviorOf({ fsmState, name }: AkkaActor): string {
  return fsmState === undefined ? name : `the state ${fsmState} of ${name}`;
}

function partOf(value: Value, part: number | undefined): Value {
  if (part === undefined || !isInstance(value)) return value;
  const { components, isLibrary } = value.data.type;
  const field = isLibrary ? components[part] : undefined;
  return field ? known(fieldOf(value, field.name)) : value;
}

function mayTake(runtime: Runtime, { message }: MessageCase, value: Value): boolean {
  if (value instanceof Unknown) return mayBe(classOf(runtime, value), message);
  if ("text" in message) return value === message.text;
  if (!classOf(runtime, value)?.extends(message.type)) return false;
  const name = fieldOf(value, "$name");
  return message.constant === undefined || typeof name !== "string" || name === message.constant;
}

/** A message whose fields are widened is an unknown of its own class. */
function mayBe(declared: ReturnType<typeof classOf>, message: MessageCase["message"]): boolean {
  if (!declared?.isLeaf || declared.isExternal || declared.isLibrary) return true;
  return "type" in message && declared.extends(message.type);
}
