/** Running a stream, which gives a future. The stream itself is unknown code. */
import { callUnknown } from "../../../flow/interpreter/calls.js";
import type { MethodModel, MethodModels } from "../../../flow/interpreter/library.js";
import { later } from "../../jvm/flow/futures.js";

const running: MethodModel = (call) => {
  const { flow, site, name } = call;
  const { values, project } = flow;
  if (!/\b(akka|pekko)\.stream\./.test(project.sources.get(site.file)?.text ?? "")) return undefined;
  const { path } = later(call, "success", () => callUnknown(call));
  const future = values.ofClass("scala.concurrent.Future");
  // Most sinks give a future, but not all.
  return flow.give(name === "runWith" ? values.union(future, values.any) : future, path);
};

export const STREAMS: MethodModels = { "Items|*.runWith|runFold|runFoldAsync|runForeach|runReduce": running };
