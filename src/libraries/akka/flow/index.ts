/** The flow analysis of a whole program that uses Akka or Pekko. */
import { classesOfActorCode } from "../../../flow/jvm/actor-code.js";
import { Method } from "../../../ir/jvm/members.js";
import type { JvmProject } from "../../../ir/jvm/project.js";
import type { Node } from "../../../ir/jvm/walk.js";
import type { MessageFlow } from "../../../model/protocols.js";
import { Application } from "./application.js";
import { Entries } from "./entries.js";
import { readProtocols } from "./protocols.js";

/** A summary costs about as much as so many states of a search. */
const STATES_PER_SUMMARY = 16;
/** A small budget still reads a small actor. */
const LEAST_SUMMARIES = 2000;

/** `entered` is the code that actors have run. */
export function analyzeFlow(project: JvmProject, maxStates: number): { flow: MessageFlow; entered: Node[] } {
  const application = new Application(project, Math.max(LEAST_SUMMARIES, maxStates / STATES_PER_SUMMARY));
  const entries = new Entries(application, classesOfActorCode(project));
  entries.run();
  const entered = [...application.flow.entered].flatMap(([feature, agents]): Node | [] => {
    const code = feature instanceof Method ? feature.syntax : feature.syntax.value;
    return code && [...agents].some(Boolean) ? code : [];
  });
  return { flow: readProtocols(application, entries.all), entered };
}
