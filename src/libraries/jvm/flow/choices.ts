/** `Option`, `Optional`, `Try` and `Either`: a value that is there, or else an alternative. */
import { Mark, marked } from "../../../flow/effect-paths.js";
import { force } from "../../../flow/interpreter/arguments.js";
import { attempt, callFunction, otherwise } from "../../../flow/interpreter/functions.js";
import type { FlowInterpreter } from "../../../flow/interpreter/interpreter.js";
import {
  type FlowCall,
  lazily,
  type MethodModel,
  type MethodModels,
  type PathResults,
} from "../../../flow/interpreter/library.js";
import { classOf, split } from "../../../flow/interpreter/tests.js";
import { type FlowSet, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import { sequenceOf } from "./collections.js";

/** The classes for a value that is there, and for the alternative. */
const FAMILIES = {
  Option: ["scala.Some", "scala.None"],
  Optional: ["java.util.Present", "java.util.Absent"],
  Try: ["scala.util.Success", "scala.util.Failure"],
  Either: ["scala.util.Right", "scala.util.Left"],
} as const;
type Family = keyof typeof FAMILIES;

const LEFT = new Model<undefined>("LeftSide", { isContainer: true });

interface Side {
  readonly family: Family;
  readonly isPresent: boolean;
  readonly content: FlowSet;
  readonly whole: FlowSet;
}

export function sidesOf(flow: FlowInterpreter, token: Token): Side[] {
  const { values, project } = flow;
  const { form } = token;
  const own = classOf(flow, token);
  const family = (Object.keys(FAMILIES) as Family[]).find((name) => own?.isKind(name));
  if (!own || !family) return [];
  return FAMILIES[family].flatMap((qualified, index) => {
    const type = project.known(qualified);
    if (!type.extends(own)) return [];
    const declared =
      form.kind === "typed" ? type.components[0]?.type?.substitute(form.type.narrow(type).bindings(type)) : undefined;
    const content = form.kind === "record" ? values.part(token, 0) : values.typed(declared);
    return {
      family,
      isPresent: index === 0,
      content,
      whole: form.kind === "typed" ? values.known(qualified, content) : token.alone,
    };
  });
}

type Way = (side: Side, call: FlowCall) => PathResults | FlowSet;

function either(present: Way, absent: Way = ({ whole }) => whole): MethodModel {
  return lazily((call) => {
    const { flow, receiver } = call;
    const sides = receiver.tokens.flatMap((token) => sidesOf(flow, token));
    if (sides.length === 0) return undefined;
    return flow.joined(sides.flatMap((side) => flow.resultsOf((side.isPresent ? present : absent)(side, call))));
  });
}

function wrapped(
  { values }: FlowInterpreter,
  { family }: Pick<Side, "family">,
  isPresent: boolean,
  content = NOTHING,
): FlowSet {
  return values.known(FAMILIES[family][isPresent ? 0 : 1], content);
}

/** Calls the argument at a position, which may be written by name. */
function calling(index: number, takesContent = true): (side: Side, call: FlowCall) => PathResults {
  return ({ content }, { flow, args, site }) =>
    flow.after(force(flow, args.at(index) ?? NOTHING), (code) =>
      callFunction(flow, code, takesContent ? [content] : [], site),
    );
}

const evaluating: Way = (_, { flow, args }) => force(flow, args[0] ?? NOTHING);
const content: Way = (side) => side.content;
const whole: Way = (side) => side.whole;
const unit: Way = (_, { flow }) => flow.values.unit;
const never: Way = () => [];

function test(wantsPresent: boolean): MethodModel {
  return ({ flow, receiver }) =>
    split(flow, 0, receiver, (token) => {
      const of = (isPresent: boolean): FlowSet =>
        flow.values.join(sidesOf(flow, token).flatMap((side) => (side.isPresent === isPresent ? side.whole : [])));
      return [of(wantsPresent), of(!wantsPresent)];
    });
}

function ofNullable(family: Family): MethodModel {
  return ({ flow, args: [value = NOTHING] }) => {
    const { values } = flow;
    const rest = values.filter(value, ({ alone }) => alone !== values.null);
    const isSure =
      rest === value && value.tokens.every(({ form }) => form.kind === "record" || form.kind === "constant");
    const present = rest === NOTHING && value !== NOTHING ? NOTHING : wrapped(flow, { family }, true, rest);
    return isSure ? present : values.union(present, wrapped(flow, { family }, false));
  };
}

function converted(family: Family): MethodModel {
  return either(
    (side, { flow }) => wrapped(flow, { family }, true, side.content),
    (side, { flow }) => wrapped(flow, { family }, false, side.content),
  );
}

function partially(taken: (value: FlowSet, side: Side, flow: FlowInterpreter) => FlowSet, missed: Way): Way {
  return (side, call) => {
    const { flow, args, site } = call;
    return flow.after(force(flow, args[0] ?? NOTHING), (code) =>
      otherwise(
        flow,
        attempt(flow, code, side.content, site),
        () => missed(side, call),
        (value) => taken(value, side, flow),
      ),
    );
  };
}

const absent: Way = (side, { flow }) => wrapped(flow, side, false, flow.values.ofClass("java.lang.Exception"));

function tried({ flow, args: [body = NOTHING] }: FlowCall): PathResults {
  const results = force(flow, body);
  const failure = wrapped(flow, { family: "Try" }, false, flow.values.ofClass("java.lang.Exception"));
  return [
    ...results.flatMap(({ value, path, isThrown }) =>
      isThrown ? [] : { value: wrapped(flow, { family: "Try" }, true, value), path },
    ),
    { value: failure, path: flow.effects.withoutMisses(flow.repeated(results).path).followedBy(marked(Mark.doubtful)) },
  ];
}

export const CHOICES: MethodModels = {
  "Option$.apply": ofNullable("Option"),
  "Optional$.ofNullable": ofNullable("Optional"),
  "Optional$.of": ({ flow, args: [value] }) => wrapped(flow, { family: "Optional" }, true, value),
  "Option$.empty": ({ flow }) => wrapped(flow, { family: "Option" }, false),
  "Optional$.empty": ({ flow }) => wrapped(flow, { family: "Optional" }, false),
  "Try$.apply": lazily(tried),
  "Choice.isDefined|nonEmpty|isPresent|isSuccess|isRight": test(true),
  "Choice.isEmpty|isFailure|isLeft": test(false),
  "Choice.get|head|orElseThrow": either(content, never),
  "Choice.orNull": either(content, (_, { flow }) => flow.values.null),
  "Choice.getOrElse": either(content, evaluating),
  "Optional.orElse": either(content, evaluating),
  "Optional.orElseGet": either(content, calling(0, false)),
  "Optional.or": either(whole, calling(0, false)),
  "Choice.orElse": either(whole, evaluating),
  "Choice.foreach|ifPresent": either(calling(0), unit),
  "Optional.ifPresentOrElse": either(calling(0), calling(1, false)),
  "Choice.map": either((side, call) =>
    call.flow.after(calling(0)(side, call), (value) => wrapped(call.flow, side, true, value)),
  ),
  "Choice.flatMap": either(calling(0)),
  "Choice.flatten": either(content),
  "Choice.filter|withFilter|filterNot|find": either((side, call) =>
    call.flow.after(calling(0)(side, call), (truth) =>
      truth === call.flow.values.true && call.name !== "filterNot"
        ? side.whole
        : call.flow.values.union(side.whole, absent(side, call) as FlowSet),
    ),
  ),
  "Choice.collect": either(partially((value, side, flow) => wrapped(flow, side, true, value), absent)),
  "Choice.exists": either(calling(0), (_, { flow }) => flow.values.false),
  "Choice.forall": either(calling(0), (_, { flow }) => flow.values.true),
  "Option.fold": either(calling(-1), evaluating),
  "Choice.fold": either(calling(-1), calling(0)),
  "Try.recover": either(
    whole,
    partially((value, side, flow) => wrapped(flow, side, true, value), whole),
  ),
  "Try.recoverWith": either(
    whole,
    partially((value) => value, whole),
  ),
  "Choice.toOption|asScala|toScala|headOption": converted("Option"),
  "Choice.asJava|toJava": converted("Optional"),
  "Choice.toTry": converted("Try"),
  "Choice.toEither|toRight": converted("Either"),
  "Either.left": ({ flow, receiver }) =>
    flow.values.map(receiver, (token) =>
      flow.values.join(sidesOf(flow, token).map((side) => flow.values.model(LEFT, undefined, side.whole))),
    ),
  "LeftSide.map": ({ flow, receiver, args: [code = NOTHING], site }) =>
    flow.values
      .map(receiver, (token) => flow.values.part(token, 0))
      .tokens.flatMap((token) => sidesOf(flow, token))
      .flatMap((side) =>
        side.isPresent
          ? flow.give(side.whole)
          : flow.after(callFunction(flow, code, [side.content], site), (value) => wrapped(flow, side, false, value)),
      ),
  "Either.right": ({ receiver }) => receiver,
  "Choice.toList|toSeq|toSet|iterator|stream": either(
    (side, { flow }) => sequenceOf(flow, [side.content]),
    (_, { flow }) => sequenceOf(flow, []),
  ),
};

/** The components of tuples and of the library's other records. */
export const RECORDS: MethodModels = {
  "Tuple2.getKey|getValue|first|second": ({ flow, receiver, name }) =>
    flow.values.map(receiver, (token) =>
      token.form.kind === "record" ? flow.values.part(token, Number(/Value|second/.test(name))) : flow.values.any,
    ),
};
