/** Makes tokens and flow sets, joins them, and keeps them finite. */
import type { JvmClass } from "../ir/jvm/classes.js";
import type { JvmProject } from "../ir/jvm/project.js";
import { JvmType } from "../ir/jvm/types.js";
import { remember } from "../support/collections.js";
import type { Fixpoint } from "./fixpoint.js";
import { FlowCell, FlowSet, type Form, type FormData, Model, NOTHING, Token } from "./tokens.js";

/** The parts of a token that is nested deeper go to a summary. */
const DEEPEST = 6;

/** In a set of more tokens, all that have nothing to do with actors are one. */
const WIDEST = 48;

const DEFERRED = new Model<() => FlowSet>("Deferred");

export class Lattice {
  readonly unit: FlowSet;
  readonly null: FlowSet;
  readonly true: FlowSet;
  readonly false: FlowSet;
  readonly boolean: FlowSet;
  readonly any: FlowSet;
  /** Any value that has nothing to do with actors. Unlike `any`, it absorbs those that are joined with it. */
  private readonly top: Token;
  private ids = 0;
  private readonly forms = new Map<unknown, Map<unknown, Form>>();
  private readonly tokens = new Map<string, Token>();
  /** By the number of a form, its token without parts. */
  private readonly leaves: (Token | undefined)[] = [];
  private readonly types = new Map<JvmType, FlowSet>();
  private readonly objects = new Map<JvmClass, Token>();
  private readonly sets = new Map<string, FlowSet>();
  private readonly unmarked = new Map<FlowSet, FlowSet>();

  constructor(
    private readonly project: JvmProject,
    private readonly fixpoint: Fixpoint,
    /** Whether any value of the class may have to do with actors. */
    private readonly isRelevant: (type: JvmClass) => boolean,
    /** Summaries are kept apart by it. */
    private readonly owner: () => unknown,
  ) {
    [this.unit, this.null] = [this.constant(undefined), this.constant(null)];
    [this.true, this.false] = [this.constant(true), this.constant(false)];
    this.any = this.ofClass("scala.Any");
    this.top = this.token(this.form("top", 0, () => ({ kind: "typed", type: project.known("scala.Any").type }), false));
    this.boolean = this.union(this.true, this.false);
  }

  /** The form that these two keys name. */
  form(first: unknown, second: unknown, describe: () => FormData, isRelevant: boolean | (() => boolean)): Form {
    const forms = remember(this.forms, first, newMap<unknown, Form>);
    const known = forms.get(second);
    if (known) return known;
    const form = {
      ...describe(),
      id: this.leaves.push(undefined) - 1,
      isRelevant: typeof isRelevant === "boolean" ? isRelevant : isRelevant(),
      answers: new Map(),
    };
    forms.set(second, form);
    return form;
  }

  token(form: Form, given: readonly FlowSet[] = [], isMessage = false): Token {
    if (given.length === 0 && !isMessage) {
      this.leaves[form.id] ??= new Token(++this.ids, form, [], false);
      return this.leaves[form.id] as Token;
    }
    const parts = given.map((part) => (part.depth < DEEPEST ? part : this.flattened(part)));
    let key = `${isMessage ? -form.id : form.id}`;
    for (const { id } of parts) key += ` ${id}`;
    return remember(this.tokens, key, () => new Token(++this.ids, form, parts, isMessage));
  }

  constant(value: string | boolean | null | undefined): FlowSet {
    return this.token(this.form("constant", value, () => ({ kind: "constant", value }), false)).alone;
  }

  typed(given: JvmType | undefined): FlowSet {
    if (!given || given.parts.variable) return this.any;
    return this.types.get(given) ?? remember(this.types, given, () => this.ofType(given));
  }

  private ofType(given: JvmType): FlowSet {
    if (given.scalar === "Boolean") return this.boolean;
    if (given.parts.union) return this.join(given.parts.union.map((member) => this.typed(member)));
    if (given.of.isObject && !given.of.isExternal) return this.object(given.of).alone;
    const type = JvmType.of(given.of, { args: given.args });
    const isRelevant = (): boolean => this.isRelevant(type.of);
    return this.token(this.form("typed", type, () => ({ kind: "typed", type }), isRelevant)).alone;
  }

  ofClass(qualified: string): FlowSet {
    return this.typed(this.project.known(qualified).type);
  }

  external(path: string): FlowSet {
    return this.token(this.form("external", path, () => ({ kind: "external", path }), false)).alone;
  }

  classToken(type: JvmClass): FlowSet {
    return this.token(this.form("class", type, () => ({ kind: "class", type }), false)).alone;
  }

  object(type: JvmClass): Token {
    const known = this.objects.get(type);
    if (known) return known;
    const form = this.form(
      "object",
      type,
      () => ({ kind: "instance", type, fields: new Map(), agent: undefined }),
      false,
    );
    return remember(this.objects, type, () => this.token(form));
  }

  record(type: JvmClass, parts: readonly FlowSet[] = []): FlowSet {
    return this.token(
      this.form("record", type, () => ({ kind: "record", type }), false),
      parts,
    ).alone;
  }

  /** A record of a class of the library model. */
  known(qualified: string, ...parts: FlowSet[]): FlowSet {
    const type = this.project.known(qualified);
    return type.isObject ? this.object(type).alone : this.record(type, parts);
  }

  model<Subject>(model: Model<Subject>, subject: Subject, ...parts: FlowSet[]): FlowSet {
    const form = this.form(model, subject, () => ({ kind: "model", model, subject }), !model.traits.isContainer);
    return this.token(form, parts).alone;
  }

  /** The part at this position, also of a summary. */
  part({ form, parts }: Token, index: number): FlowSet {
    const part = form.cells ? this.read(cellAt(form.cells, index)) : (parts[index] ?? NOTHING);
    if (!part.tokens.some((token) => DEFERRED.has(token))) return part;
    return this.map(part, (token) => {
      return DEFERRED.subjectOf(token)?.() ?? token.alone;
    });
  }

  /** A part that is computed only when it is asked for, so that code which does not ask does not depend on it. */
  deferred(compute: () => FlowSet): FlowSet {
    return this.model(DEFERRED, compute);
  }

  read(cell: FlowCell): FlowSet {
    this.fixpoint.read(cell);
    return cell.value;
  }

  write(cell: FlowCell, value: FlowSet): void {
    const joined = this.union(cell.value, this.withoutMessage(value));
    if (joined === cell.value) return;
    cell.value = joined;
    this.fixpoint.changed(cell);
  }

  union(a: FlowSet, b: FlowSet): FlowSet {
    if (a === b || b === NOTHING) return a;
    if (a === NOTHING) return b;
    a.unions ??= new Map();
    return a.unions.get(b) ?? remember(a.unions, b, () => this.setOf([...a.tokens, ...b.tokens]));
  }

  join(sets: Iterable<FlowSet>): FlowSet {
    let all = NOTHING;
    for (const set of sets) all = this.union(all, set);
    return all;
  }

  setOf(given: readonly Token[]): FlowSet {
    if (given.length < 2) return given[0]?.alone ?? NOTHING;
    const tokens: Token[] = [];
    for (const token of given.toSorted((a, b) => a.form.id - b.form.id)) {
      const last = tokens.at(-1);
      if (last?.form === token.form) tokens[tokens.length - 1] = this.merged(last, token);
      else tokens.push(token);
    }
    if (tokens.length === 1) return this.setOf(tokens);
    return remember(this.sets, tokens.map(({ id }) => id).join(), () => {
      const isWide = tokens.length > WIDEST || tokens.includes(this.top);
      const isKept = (token: Token): boolean =>
        isWide ? token.isRelevant || token.isMessage : !tokens.some((other) => covers(other, token));
      const needed = tokens.filter((token) => token === this.top || isKept(token));
      if (isWide && !needed.includes(this.top)) return this.setOf([...needed, this.top]);
      return needed.length < tokens.length ? this.setOf(needed) : new FlowSet(++this.ids, tokens);
    });
  }

  map(set: FlowSet, each: (token: Token) => FlowSet): FlowSet {
    return set.only ? each(set.only) : this.setOf(set.tokens.flatMap((token) => each(token).tokens));
  }

  filter(set: FlowSet, keeps: (token: Token) => boolean): FlowSet {
    const kept = set.tokens.filter(keeps);
    return kept.length === set.tokens.length ? set : this.setOf(kept);
  }

  /** Marks it as the message that is being handled. The mark lasts until it is stored or sent. */
  asMessage(set: FlowSet): FlowSet {
    return this.map(set, ({ form, parts }) => this.token(form, parts, true).alone);
  }

  withoutMessage(set: FlowSet): FlowSet {
    if (!set.holdsMessage) return set;
    const unmark = ({ form, parts }: Token): FlowSet =>
      this.token(
        form,
        parts.map((part) => this.withoutMessage(part)),
      ).alone;
    return remember(this.unmarked, set, () => this.map(set, unmark));
  }

  private merged(a: Token, b: Token): Token {
    if (a === b) return a;
    const { form } = a;
    const parts = Array.from({ length: Math.max(a.parts.length, b.parts.length) }, (_, index) => {
      const [one, other] = [a.parts[index] ?? NOTHING, b.parts[index] ?? NOTHING];
      const isOpen = form.kind === "record" && (one === NOTHING) !== (other === NOTHING);
      const both = this.union(one, other);
      return isOpen ? this.union(both, this.typed(form.type.components[index]?.type)) : both;
    });
    return this.token(form, parts, a.isMessage || b.isMessage);
  }

  private flattened(set: FlowSet): FlowSet {
    return this.map(set, (token) => {
      if (token.depth < DEEPEST) return token.alone;
      const form = this.form(token.form, this.owner(), () => ({ ...token.form, cells: [], base: token.form.id }), true);
      for (const [index, part] of token.parts.entries()) this.write(cellAt(form.cells ?? [], index), part);
      // Who has it still owes the replies.
      return this.token(form, token.addresses.length > 0 ? [this.setOf(token.addresses)] : []).alone;
    });
  }
}

/** Any value of a class of the program covers any value of a subclass. */
function covers({ form: general, isMessage }: Token, special: Token): boolean {
  const { form } = special;
  if (general.kind !== "typed" || form.kind !== "typed" || general.type.of.isLibrary || isMessage !== special.isMessage)
    return false;
  return form.type.of !== general.type.of && form.type.of.extends(general.type.of);
}

function newMap<K, V>(): Map<K, V> {
  return new Map();
}

function cellAt(cells: FlowCell[], index: number): FlowCell {
  cells[index] ??= new FlowCell();
  return cells[index];
}
