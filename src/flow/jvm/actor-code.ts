/** Which files use the actor library, and which classes are actors or behaviors. */

import type { JvmClass } from "../../ir/jvm/classes.js";
import { Method } from "../../ir/jvm/members.js";
import type { JvmProject } from "../../ir/jvm/project.js";
import type { JvmType } from "../../ir/jvm/types.js";
import { lastName } from "../../ir/jvm/walk.js";
import { remember } from "../../support/collections.js";
import type { Source } from "../../support/source.js";
import { isTest } from "./test-code.js";

export const IMPORTS_AKKA =
  /\b(?:akka|pekko)\s*\.\s*(?:actor|pattern|persistence|cluster|routing|\{|_|\*)|\bimport\s+(?:org\.apache\.pekko|akka)\s*$/m;

const importing = new WeakMap<Source, boolean>();

export function isActorCode({ sources }: JvmProject, file: string): boolean {
  const source = sources.get(file);
  return source !== undefined && remember(importing, source, () => IMPORTS_AKKA.test(source.text));
}

const COMMUNICATES =
  /\b(\w*Ref|\w*Actor(Context|RefFactory|Selection|With\w+)?|Props|Behaviors?|Receive\w*|\w*FSM|\w*[eE]ventStream|actorOf|spawn|pattern|Patterns)\b/;
const communicating = new WeakMap<Source, boolean>();

/** It is actor code, and does not just hand an `ActorSystem` on. */
export function mayCommunicate(project: JvmProject, file: string): boolean {
  const source = isActorCode(project, file) ? project.sources.get(file) : undefined;
  return (
    source !== undefined && remember(communicating, source, () => COMMUNICATES.test(source.text.replace(COMMENTS, "")))
  );
}

const COMMENTS = /\/\*[\s\S]*?\*\//g;

const classes = new WeakMap<JvmProject, readonly JvmClass[]>();

/** The classes of all files that use the library, apart from those of tests. */
export function classesOfActorCode(project: JvmProject): readonly JvmClass[] {
  return remember(classes, project, () =>
    [...project.sources.keys()].flatMap((file) =>
      isActorCode(project, file) && !isTest(file) ? project.classesIn(file) : [],
    ),
  );
}

export function behaviorIn(type: JvmClass | undefined): JvmClass | undefined {
  return type?.lineage.find(({ name, isLibrary }) => isLibrary && name === "Behavior");
}

export function isActorClass(type: JvmClass): boolean {
  return (
    !type.isObject && type.lineage.some(({ name, isLibrary }) => isLibrary && (name === "Actor" || name === "Behavior"))
  );
}

/** Its base class is not among the files, and it has the handler of a classic actor. */
export function isActorByHandler(type: JvmClass): boolean {
  const isHandler = (name: string): boolean =>
    type.features(name).some((one) => one instanceof Method && lastName(one.syntax.result) === "Receive");
  return (
    type.hasExternalAncestor && !type.isObject && !isActorClass(type) && ["receive", "createReceive"].some(isHandler)
  );
}

export function messageTypeOf(type: JvmType | undefined): JvmType | undefined {
  const behavior = behaviorIn(type?.of);
  const [accepts] = behavior && type ? type.bindings(behavior).values() : [];
  return accepts?.parts.variable ? undefined : accepts;
}

/** Whether it belongs to the model of the actor library, and not to that of the standard ones. */
export function isOfActorLibrary({ isLibrary, qualified }: JvmClass): boolean {
  return isLibrary && qualified.startsWith("akka.");
}
