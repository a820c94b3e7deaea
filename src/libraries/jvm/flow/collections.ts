/** Collections. One stands for its items, and a map for its keys too; their number and order are not known. */
import { type EffectPath, Mark, marked, NO_EFFECT } from "../../../flow/effect-paths.js";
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
import { classOf } from "../../../flow/interpreter/tests.js";
import { FlowCell, type FlowSet, type FormData, Model, NOTHING, type Token } from "../../../flow/tokens.js";
import { sidesOf } from "./choices.js";

/** The subject says whether it is a map. The parts are the items and the keys. */
const COLLECTION = new Model<boolean>("Items", { isContainer: true });
/** Functions that are listed in the source, in their order. The subject is their number. */
const LISTED = new Model<number>("Items");

export interface Storage {
  readonly isMap: boolean;
  readonly isConcurrent: boolean;
  readonly items: FlowCell;
  readonly keys: FlowCell;
  /** A handler of an actor changes it. */
  isChangedInTurn: boolean;
  isChangedInCallback: boolean;
}

export const MUTABLE = new Model<Storage>("Items", { isContainer: true });

interface Contents {
  readonly isMap: boolean;
  readonly items: FlowSet;
  readonly keys: FlowSet;
}

function contentsOf(flow: FlowInterpreter, collection: FlowSet): Contents {
  const { values, project } = flow;
  const each = (token: Token): Contents => {
    const { form } = token;
    const [storage, length] = [MUTABLE.subjectOf(token), LISTED.subjectOf(token)];
    if (storage) return { isMap: storage.isMap, items: values.read(storage.items), keys: values.read(storage.keys) };
    if (length) return { isMap: false, items: values.join(listed(flow, token)), keys: NOTHING };
    if (COLLECTION.has(token))
      return { isMap: COLLECTION.subjectOf(token) === true, items: values.part(token, 0), keys: values.part(token, 1) };
    const sides = sidesOf(flow, token);
    if (sides.length > 0)
      return {
        isMap: false,
        items: values.join(sides.flatMap((side) => (side.isPresent ? side.content : []))),
        keys: NOTHING,
      };
    const isMap = classOf(flow, token)?.extends(project.known("scala.Map")) === true;
    const args = form.kind === "typed" && form.type.of.isKind("Items") ? form.type.args : [];
    return { isMap, items: values.typed(args.at(-1)), keys: isMap ? values.typed(args[0]) : NOTHING };
  };
  const all = collection.tokens.filter(({ alone }) => alone !== values.null).map(each);
  const of = (part: "items" | "keys"): FlowSet => values.join(all.map((one) => one[part]));
  return { isMap: all.some(({ isMap }) => isMap), items: of("items"), keys: of("keys") };
}

function listed({ values }: FlowInterpreter, token: Token): FlowSet[] {
  return Array.from({ length: LISTED.subjectOf(token) ?? 0 }, (_, index) => values.part(token, index));
}

/** What a loop over it gets. */
export function elementsOf(flow: FlowInterpreter, collection: FlowSet): FlowSet {
  const { isMap, items, keys } = contentsOf(flow, collection);
  return isMap && items !== NOTHING ? flow.values.known("scala.Tuple2", keys, items) : items;
}

function contentsFrom({ values }: FlowInterpreter, elements: FlowSet, isMap: boolean): Contents {
  if (!isMap) return { isMap, items: elements, keys: NOTHING };
  const part = (index: number): FlowSet =>
    values.map(elements, (token) =>
      token.form.kind === "record" && token.form.type.isLibrary ? values.part(token, index) : values.any,
    );
  return { isMap, items: part(1), keys: part(0) };
}

function collectionOf({ values }: FlowInterpreter, { isMap, items, keys }: Contents): FlowSet {
  return values.model(COLLECTION, isMap, items, keys);
}

export function sequenceOf(flow: FlowInterpreter, items: readonly FlowSet[]): FlowSet {
  if (items.length > 1 && items.every(({ hasFunction }) => hasFunction))
    return flow.values.model(LISTED, items.length, ...items);
  return collectionOf(flow, contentsFrom(flow, flow.values.join(items), false));
}

export function isCollection(token: Token): boolean {
  return COLLECTION.has(token) || MUTABLE.has(token) || LISTED.has(token);
}

export function grows(flow: FlowInterpreter, token: Token): boolean {
  return MUTABLE.has(token) || classOf(flow, token)?.isKind("Mutable") === true;
}

/** `Seq(a, b)`, `Map.empty`, `new ArrayList<>(others)` and their like. */
function create(call: FlowCall): FlowSet {
  const { flow, receiver, args, name, signature, site } = call;
  const { values } = flow;
  const [type] = receiver.tokens.map((token) => classOf(flow, token));
  const own = type?.companionOf ?? type;
  const isMap = /Map/.test(`${own?.name} ${name}`);
  const isCopy = name === "new" || /^(from|copyOf|unmodifiable\w+)$/.test(name) || signature.spread !== undefined;
  const pairs =
    isMap && signature.isJava && !isCopy ? [values.known("scala.Tuple2", values.any, values.join(args))] : args;
  const given = isCopy
    ? args.filter(({ tokens }) => tokens.some(isCollection)).map((arg) => elementsOf(flow, arg))
    : pairs;
  const isUnknown =
    isCopy && args.some(({ tokens }) => tokens.some((token) => token.form.kind === "typed" && !token.form.type.scalar));
  const contents = contentsFrom(flow, values.join(isUnknown ? [...given, values.any] : given), isMap);
  const isMutable = name === "new" || name === "newBuilder" || /\.mutable\./.test(type?.qualified ?? "");
  if (!isMutable) return isMap || isCopy ? collectionOf(flow, contents) : sequenceOf(flow, args);
  const isConcurrent = /concurrent|Concurrent|Atomic/.test(own?.qualified ?? "");
  const describe = (): FormData => {
    const cells = { items: new FlowCell(), keys: new FlowCell(), isChangedInTurn: false, isChangedInCallback: false };
    return { kind: "model", model: MUTABLE, subject: { isMap, isConcurrent, ...cells } satisfies Storage };
  };
  const made = values.token(values.form(site, flow.context.agent, describe, false)).alone;
  store({ ...call, receiver: made }, contents, false);
  return made;
}

/** The first argument is a length, and no item. */
function generate({ flow, name, args, site }: FlowCall): PathResults | undefined {
  const [, item, ...others] = args;
  if (!item || others.length > 0) return undefined;
  const made = name === "fill" ? force(flow, item) : callFunction(flow, item, [flow.values.any], site);
  const { value, path } = flow.repeated(made);
  return flow.give(sequenceOf(flow, [value]), path);
}

function store({ flow, receiver, site }: FlowCall, { items, keys }: Contents, isChange = true): EffectPath {
  const { values, library, context } = flow;
  for (const storage of MUTABLE.subjectsIn(receiver)) {
    values.write(storage.items, items);
    values.write(storage.keys, keys);
    if (isChange && context.callback) storage.isChangedInCallback = true;
    else if (isChange && context.turn) storage.isChangedInTurn = true;
  }
  const isKnown = receiver.tokens.every((token) => MUTABLE.has(token));
  return marked(Mark.acts).followedBy(
    (isKnown ? library.keep : library.escape).call(library, values.union(items, keys), site),
  );
}

function added({ flow, receiver, args, name }: FlowCall): Contents {
  const { isMap } = contentsOf(flow, receiver);
  const [keys = NOTHING, items] = args;
  if (isMap && items && !/^\+=?$/.test(name)) return { isMap, keys, items };
  const isMany = /^(\+\+|:::|concat|union|\||\w+All$)/.test(name);
  return contentsFrom(flow, flow.values.join(args.map((arg) => (isMany ? elementsOf(flow, arg) : arg))), isMap);
}

/** Calls the last argument on the elements. `finish` makes the result of what that gives. */
function visiting(finish: (call: FlowCall, results: FlowSet) => FlowSet, isPartial = false): MethodModel {
  return (call) => {
    const { flow, receiver, args, site } = call;
    const [elements, code = NOTHING] = [elementsOf(flow, receiver), args.at(-1)];
    if (elements === NOTHING) return finish(call, NOTHING);
    const results = isPartial
      ? otherwise(flow, attempt(flow, code, elements, site), () => NOTHING)
      : callFunction(flow, code, [elements], site);
    const { value, path } = flow.repeated(results);
    return flow.give(finish(call, value), flow.effects.withoutMisses(path));
  };
}

function mapped({ flow, receiver }: FlowCall, results: FlowSet): FlowSet {
  const isPair = ({ form }: Token): boolean => form.kind === "record" && form.type.name === "Tuple2";
  return collectionOf(
    flow,
    contentsFrom(flow, results, contentsOf(flow, receiver).isMap && results.tokens.every(isPair)),
  );
}

function optionOf({ flow, signature }: FlowCall, content: FlowSet, isSure = false): FlowSet {
  const [present, absent] = signature.isJava ? ["java.util.Present", "java.util.Absent"] : ["scala.Some", "scala.None"];
  return flow.values.union(flow.values.known(present, content), isSure ? NOTHING : flow.values.known(absent));
}

function same({ flow, receiver }: FlowCall): FlowSet {
  return receiver.only && LISTED.has(receiver.only) ? receiver : collectionOf(flow, contentsOf(flow, receiver));
}

function lookUp(call: FlowCall): FlowSet {
  const { items } = contentsOf(call.flow, call.receiver);
  if (call.signature.isJava) return items === NOTHING ? items : call.flow.values.union(items, call.flow.values.null);
  return call.args.length > 0 ? optionOf(call, items) : items;
}

/** Listed functions are folded in their order, since that is how handlers are chained. */
function fold(call: FlowCall): PathResults {
  const { flow, receiver, args, site, name } = call;
  const [code = NOTHING, start] = [args.at(-1), args.length > 1 ? args[0] : undefined];
  if (name === "fold" && code.only?.form.kind === "closure" && code.only.form.code.info.types.length === 1)
    return foldChoice(call);
  const elements = elementsOf(flow, receiver);
  const order = receiver.only && LISTED.has(receiver.only) ? listed(flow, receiver.only) : undefined;
  const items = order ?? (elements === NOTHING ? [] : [elements, elements]);
  let [value, path] = [start ?? items.shift() ?? NOTHING, NO_EFFECT];
  for (const item of items) {
    const next = flow.repeated(callFunction(flow, code, name.endsWith("Right") ? [item, value] : [value, item], site));
    [value, path] = [order ? next.value : flow.values.union(value, next.value), path.followedBy(next.path)];
  }
  return flow.give(
    !start && (call.signature.isJava || name.endsWith("Option")) ? optionOf(call, value, order !== undefined) : value,
    path,
  );
}

/** Of a container that is not known. It gives the first argument, or what that or the second makes of its content. */
function foldChoice({ flow, receiver, args: [first = NOTHING, code = NOTHING], site }: FlowCall): PathResults {
  const absent = first.hasFunction ? callFunction(flow, first, [], site) : flow.give(first);
  return flow.joined([...absent, ...callFunction(flow, code, [elementsOf(flow, receiver)], site)]);
}

function orDefault(call: FlowCall): PathResults {
  const { flow, receiver, args, name, site } = call;
  const [key = NOTHING, given = NOTHING] = [args[0], args.at(-1)];
  const made = flow.after(force(flow, given), (value) =>
    name.startsWith("compute") ? callFunction(flow, value, [key], site) : value,
  );
  const kept = flow.after(made, (items) =>
    /^getOr(Else|Default)$/.test(name) ? items : flow.give(items, store(call, { isMap: true, keys: key, items })),
  );
  return flow.joined([...flow.give(contentsOf(flow, receiver).items), ...kept]);
}

const removing: MethodModel = (call) => {
  const { flow, receiver, name } = call;
  const value = name === "remove" ? lookUp(call) : name.endsWith("=") ? receiver : elementsOf(flow, receiver);
  return flow.give(value, store(call, contentsFrom(flow, NOTHING, false)));
};

/** Nothing tells that a collection is not empty, so what is put into one counts as kept from then on. */
function keeping(model: (call: FlowCall) => FlowSet): MethodModel {
  return (call) => call.flow.give(model(call), call.flow.library.keep(call.flow.values.join(call.args), call.site));
}

export const COLLECTIONS: MethodModels = {
  "SeqFactory|SetFactory|MapFactory|List$|Set$|Map$|Arrays$|Collections$|Stream$|SortedMap$|SortedSet$.*":
    keeping(create),
  "SeqFactory|List$.fill|tabulate": lazily(generate),
  "Items|Atomic.new": create,
  "Items.+|:+|+:|::|:::|++|updated|concat|union|appended|prepended|incl": keeping((call) => {
    const { flow, receiver } = call;
    const [own, more] = [contentsOf(flow, receiver), added(call)];
    const [items, keys] = [flow.values.union(own.items, more.items), flow.values.union(own.keys, more.keys)];
    return collectionOf(flow, { ...own, items, keys });
  }),
  "Items.+=|++=|add|addAll|addOne|append|prepend|put|putAll|putIfAbsent|update|enqueue|offer|push|addLast|addFirst|set|getAndSet":
    (call) =>
      call.receiver.tokens.some((token) => grows(call.flow, token))
        ? call.flow.give(call.name.endsWith("=") ? call.receiver : call.flow.values.any, store(call, added(call)))
        : call.flow.values.union(same(call), collectionOf(call.flow, added(call))),
  "Items.-=|--=|remove|removeAll|clear|dequeue|poll|pop|pollFirst|removeFirst": (call) =>
    call.receiver.tokens.some((token) => grows(call.flow, token)) ? removing(call) : undefined,
  "Items.-|--|take|drop|tail|init|reverse|distinct|sorted|slice|diff|intersect|toList|toSeq|toSet|toVector|toArray|toIndexedSeq|iterator|view|stream|asScala|asJava|entrySet|result|withDefaultValue|limit|removed|takeRight|dropRight|to":
    same,
  "Items.toMap": ({ flow, receiver }) => collectionOf(flow, contentsFrom(flow, elementsOf(flow, receiver), true)),
  "Items.values|valuesIterator": ({ flow, receiver }) => sequenceOf(flow, [contentsOf(flow, receiver).items]),
  "Items.keys|keySet|keysIterator": ({ flow, receiver }) => sequenceOf(flow, [contentsOf(flow, receiver).keys]),
  "Items.flatten": ({ flow, receiver }) => sequenceOf(flow, [elementsOf(flow, elementsOf(flow, receiver))]),
  "Items.zip|zipWithIndex": ({ flow, receiver, args: [other] }) =>
    sequenceOf(flow, [
      flow.values.known("scala.Tuple2", elementsOf(flow, receiver), other ? elementsOf(flow, other) : flow.values.any),
    ]),
  "Items.apply": ({ flow, receiver }) => flow.values.union(contentsOf(flow, receiver).items, NOTHING),
  "Items.head|last|next|peek|front|getFirst|getLast": ({ flow, receiver }) => elementsOf(flow, receiver),
  "Items.get": lookUp,
  "Items.headOption|lastOption|findFirst|findAny|lift": (call) => optionOf(call, elementsOf(call.flow, call.receiver)),
  "Items.getOrElse|getOrDefault|getOrElseUpdate|computeIfAbsent": lazily(orDefault),
  "*.getOrElse": lazily(orDefault),
  "*.fold": foldChoice,
  "Items.toOption|toEither|toTry|toRight": same,
  "Items.isEmpty|nonEmpty|contains|containsKey|hasNext": ({ flow }) => flow.values.boolean,
  "Items.foreach|forEach|exists|forall|anyMatch|allMatch|noneMatch|count|removeIf": visiting(
    ({ flow }) => flow.values.boolean,
  ),
  "Items.filter|filterNot|withFilter|sortBy|takeWhile|dropWhile|distinctBy|tapEach": visiting(same),
  "Items.partition|span": visiting((call) => call.flow.values.known("scala.Tuple2", same(call), same(call))),
  "Items.find": visiting((call) => optionOf(call, elementsOf(call.flow, call.receiver))),
  "Items.minBy|maxBy": visiting(({ flow, receiver }) => elementsOf(flow, receiver)),
  "Items.groupBy": visiting((call, keys) => collectionOf(call.flow, { isMap: true, keys, items: same(call) })),
  "Items.map|mapToObj": visiting(mapped),
  "Items.flatMap": visiting((call, results) => mapped(call, elementsOf(call.flow, results))),
  "Items.collect": (call) => (call.signature.isJava ? same(call) : visiting(mapped, true)(call)),
  "Items.collectFirst": visiting((call, found) => optionOf(call, found), true),
  "Items.fold|foldLeft|foldRight|reduce|reduceLeft|reduceOption": fold,
  "Items.mapValues": (call) => {
    const { flow, receiver } = call;
    const own = contentsOf(flow, receiver);
    const finish = (_: FlowCall, items: FlowSet): FlowSet => collectionOf(flow, { ...own, items });
    return visiting(finish)({ ...call, receiver: sequenceOf(flow, [own.items]) });
  },
  "Items.size|length": ({ flow }) => flow.values.ofClass("scala.Int"),
};

/** What `map` and its kin give on a value that is not known is a container of some kind. It may be a future. */
export function mapUnknown(call: FlowCall): PathResults | FlowSet | undefined {
  const { flow, args, name } = call;
  if (!args.at(-1)?.hasFunction) return undefined;
  const finish = (_: FlowCall, results: FlowSet): FlowSet =>
    sequenceOf(flow, [name === "flatMap" ? elementsOf(flow, results) : results]);
  return visiting(finish, name === "collect")({ ...call, receiver: sequenceOf(flow, [flow.values.any]) });
}
