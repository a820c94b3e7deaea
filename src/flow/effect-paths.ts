/**
 * What the paths through some code do to actors. Paths with the same effects are one. Where that leaves too many, those
 * that agree on the effects that decide a protocol are joined, and the effects that they do not share become optional.
 */
import type { EventData, ProtocolEvent, ProtocolState } from "../model/protocols.js";
import { remember } from "../support/collections.js";
import type { Location } from "../support/location.js";
import type { Token } from "./tokens.js";

export type EffectData =
  | EventData
  /** With `stacks`, the state that it leaves comes back on `unbecome`. */
  | { readonly kind: "become"; readonly states: readonly ProtocolState[]; readonly stacks: boolean }
  | { readonly kind: "unbecome" }
  /** No case takes the message. With `isFatal`, that is an error. */
  | { readonly kind: "miss"; readonly isFatal: boolean }
  /** A handler that cannot be read may have taken it. */
  | { readonly kind: "open" }
  | { readonly kind: "throw"; readonly site: Location }
  /** A test of the message has held here; or these cases were tried, and none has taken it. */
  | { readonly kind: "case" | "tried"; readonly site: Location }
  /** A wrapper around the handlers has passed the message on to them. */
  | { readonly kind: "dispatch" }
  /** A builder was changed, and each variable that has it now has this token. */
  | { readonly kind: "revise"; readonly token: Token };

export interface FlowEffect {
  readonly id: number;
  readonly data: EffectData;
  readonly after: ProtocolEvent["after"];
  /** Paths that differ in this are never joined. */
  readonly signature: string;
}

/**
 * What a path has done since a catch-all has `caught` the message, or since it began. It is `doubtful` if it goes on from
 * an exception that only unknown code may have thrown, or from a call whose effects it lacks.
 */
export const Mark = {
  caught: 1,
  acts: 2,
  logs: 4,
  complains: 8,
  onlyCase: 16,
  mayThrow: 32,
  doubtful: 64,
  writes: 128,
  matched: 256,
} as const;
/** Paths that differ in these are never joined. */
const DECISIVE = Mark.caught | Mark.doubtful;

/** The effects of some paths. What is made from two of them is kept, since summaries give the same ones again and again. */
export class EffectList {
  readonly all: readonly FlowEffect[];
  readonly signature: string;
  readonly revises: boolean;
  private followers: Map<EffectList, EffectList> | undefined = undefined;
  private joins: Map<EffectList, EffectList> | undefined = undefined;

  constructor(
    readonly certain: readonly FlowEffect[],
    readonly optional: readonly FlowEffect[],
    /** Equal lists are one object. */
    private readonly known: Map<string, EffectList>,
  ) {
    this.all = [...certain, ...optional];
    this.revises = this.all.some(({ data }) => data.kind === "revise");
    const last = certain.findLast(isMove);
    const decisive = [...certain.filter((effect) => effect === last || !isMove(effect)), ...optional];
    this.signature = [...new Set(decisive.map(({ signature }) => signature))].filter(Boolean).sort().join();
  }

  static of(certain: readonly FlowEffect[], others: readonly FlowEffect[], known: Map<string, EffectList>): EffectList {
    const rest = new Set(others);
    for (const effect of certain) rest.delete(effect);
    if (certain.length + rest.size === 0) return EMPTY;
    const optional = [...rest].sort((a, b) => a.id - b.id);
    const key = `${certain.map(({ id }) => id)} ${optional.map(({ id }) => id)}`;
    return remember(known, key, () => new EffectList(certain, optional, known));
  }

  with(certain: readonly FlowEffect[], optional: readonly FlowEffect[]): EffectList {
    return EffectList.of(certain, optional, this.known);
  }

  followedBy(next: EffectList): EffectList {
    if (this === EMPTY || next === EMPTY) return this === EMPTY ? next : this;
    this.followers ??= new Map();
    return remember(this.followers, next, () =>
      this.with(
        [...this.certain.filter((effect) => !next.certain.includes(effect)), ...next.certain],
        [
          ...this.optional,
          ...next.optional,
          ...next.all.filter((effect) => effect.data.kind === "send" && this.all.includes(effect)).map(repetitionOf),
        ],
      ),
    );
  }

  joinedWith(other: EffectList): EffectList {
    if (this === other) return this;
    if (this === EMPTY) return other.joinedWith(this);
    this.joins ??= new Map();
    return remember(this.joins, other, () =>
      this.with(
        this.certain.filter((effect) => other.certain.includes(effect)),
        [...this.all, ...other.all],
      ),
    );
  }
}

const repetitions = new WeakMap<FlowEffect, FlowEffect>();

/** A list has each effect once. This one stands for all further times that a send is made, as an optional effect does. */
function repetitionOf(effect: FlowEffect): FlowEffect {
  return effect.id < 0 ? effect : remember(repetitions, effect, () => ({ ...effect, id: -1 - effect.id }));
}

const EMPTY = new EffectList([], [], new Map());

export class EffectPath {
  constructor(
    readonly list: EffectList,
    readonly marks: number,
  ) {}

  /** Those that every one of its paths has, in order. */
  get certain(): readonly FlowEffect[] {
    return this.list.certain;
  }

  get optional(): readonly FlowEffect[] {
    return this.list.optional;
  }

  get all(): readonly FlowEffect[] {
    return this.list.all;
  }

  /** With `isEnough`, they need only agree on what decides a protocol. */
  isLike({ list, marks }: EffectPath, isEnough = false): boolean {
    return (
      ((marks ^ this.marks) & DECISIVE) === 0 &&
      (list === this.list || (isEnough && list.signature === this.list.signature))
    );
  }

  with(list: EffectList, marks: number): EffectPath {
    return list === this.list && marks === this.marks
      ? this
      : list === EMPTY
        ? marked(marks)
        : new EffectPath(list, marks);
  }

  followedBy(next: EffectPath): EffectPath {
    // A catch-all that only passes the message on to further cases has not caught it.
    const kept =
      next.marks & Mark.caught ? Mark.doubtful : next.marks & Mark.matched ? ~(Mark.caught | Mark.onlyCase) : ~0;
    const marks = next.marks | (this.marks & kept);
    return this === NO_EFFECT ? next : this.with(this.list.followedBy(next.list), marks);
  }

  joinedWith({ list, marks }: EffectPath): EffectPath {
    return this.with(this.list.joinedWith(list), ((this.marks | marks) & ~Mark.doubtful) | (this.marks & marks));
  }
}

export const NO_EFFECT = new EffectPath(EMPTY, 0);

const MARKED = Array.from({ length: 512 }, (_, marks) => (marks === 0 ? NO_EFFECT : new EffectPath(EMPTY, marks)));

export function marked(marks: number): EffectPath {
  return MARKED[marks] ?? NO_EFFECT;
}

export function isMove({ data: { kind } }: FlowEffect): boolean {
  return kind === "become" || kind === "unbecome";
}

/** Up to so many paths are kept apart by any effect. */
const MOST_APART = 6;

/** Joins the items that must or may be one. `keyOf` gives what else keeps them apart. */
export function joinPaths<T extends { readonly path: EffectPath }>(
  items: readonly T[],
  keyOf: (item: T) => string,
  join: (a: T, b: T) => T,
): readonly T[] {
  const by = (all: readonly T[], isEnough: boolean): T[] => {
    const groups: T[] = [];
    for (const item of all) {
      const index = groups.findIndex((one) => one.path.isLike(item.path, isEnough) && keyOf(one) === keyOf(item));
      const known = groups[index];
      if (known) groups[index] = join(known, item);
      else groups.push(item);
    }
    return groups;
  };
  if (items.length < 2) return items;
  const distinct = by(items, false);
  return distinct.length > MOST_APART ? by(distinct, true) : distinct;
}

export class Effects {
  private readonly known = new Map<string, EffectPath>();
  private readonly lists = new Map<string, EffectList>();

  /** The path with just this effect. `key` tells it from all others of its kind. */
  of(key: string, data: EffectData, after?: FlowEffect["after"]): EffectPath {
    return remember(this.known, `${data.kind} ${key} ${after ?? ""}`, () => {
      const id = this.known.size;
      const marks =
        data.kind === "case"
          ? Mark.matched
          : /^(miss|open|throw|revise|become|keep|tried|fail)$/.test(data.kind)
            ? 0
            : Mark.acts;
      return new EffectPath(
        EffectList.of([{ id, data, after, signature: signatureOf(data, id, after) }], [], this.lists),
        marks,
      );
    });
  }

  /** What unknown code calls may be a partial function, whose lack of a case says nothing of the actor. */
  withoutMisses(path: EffectPath): EffectPath {
    const { certain, optional, all, list, marks } = path;
    const isKept = ({ data }: FlowEffect): boolean => data.kind !== "miss" && data.kind !== "throw";
    return path.with(
      all.every(isKept) ? list : list.with(certain.filter(isKept), optional.filter(isKept)),
      marks & ~Mark.caught,
    );
  }

  /** The same effects, in a callback. What only a turn can do is left out. */
  postponed(path: EffectPath, after: NonNullable<FlowEffect["after"]>): EffectPath {
    const moved = (effects: readonly FlowEffect[]): FlowEffect[] =>
      effects.flatMap((effect) => {
        if (/^(miss|open|throw)$/.test(effect.data.kind)) return [];
        return effect.after === "failure" ? effect : this.of(`later ${effect.id}`, effect.data, after).certain;
      });
    return path.with(path.list.with(moved(path.certain), moved(path.optional)), path.marks & Mark.acts);
  }
}

function signatureOf(data: EffectData, id: number, after: FlowEffect["after"]): string {
  switch (data.kind) {
    case "send":
      return data.serves.length > 0 ? `serves ${after ?? ""}` : "";
    case "keep":
      return "serves ";
    case "become":
      return `${id}`;
    case "miss":
      return `miss ${data.isFatal}`;
    case "stash":
    case "unstash":
    case "unbecome":
    case "open":
    case "stop":
      return data.kind;
    default:
      return "";
  }
}
