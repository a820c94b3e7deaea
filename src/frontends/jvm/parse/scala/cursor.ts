import type { Modifier } from "../../../../ir/jvm/syntax.js";
import { isInertAnnotation } from "../annotations.js";
import type { Item } from "../brackets.js";
import { isBrackets } from "./lines.js";
import { keyword, word } from "./pieces.js";

const KEPT = ["private", "protected", "abstract", "final", "sealed", "case", "implicit", "lazy"] as const;
const SOFT_MODIFIERS = new Set(["inline", "transparent", "opaque", "open", "infix", "erased"]);
const DEFINES = new Set([
  ...KEPT,
  "override",
  "def",
  "val",
  "var",
  "type",
  "class",
  "trait",
  "object",
  "enum",
  "given",
]);
const ENDED = new Set(["if", "while", "for", "match", "try", "new", "this", "val", "given"]);

/** A place among the items of one pair of brackets. It steps over what leaves no trace in the outline. */
export class Cursor {
  at = 0;

  constructor(private readonly items: readonly Item[]) {}

  peek(ahead = 0): Item | undefined {
    return this.items[this.at + ahead];
  }

  /** The end of the last item that was taken. */
  get end(): number {
    return this.peek(-1)?.end ?? 0;
  }

  accept(text: string): boolean {
    const isThere = keyword(this.peek()) === text;
    if (isThere) this.at++;
    return isThere;
  }

  /** The `case` of a clause, and not that of a class or an object. */
  get atClause(): boolean {
    return keyword(this.peek()) === "case" && !/^(class|object)$/.test(keyword(this.peek(1)));
  }

  skipEndMarker(): boolean {
    const [marker, name, next] = [this.peek(), this.peek(1), this.peek(2)];
    if (word(marker) !== "end" || !marker?.breaks || name?.breaks !== 0 || next?.breaks === 0) return false;
    if (name.kind !== "name" && !ENDED.has(keyword(name))) return false;
    this.at += 2;
    return true;
  }

  /** Gives its name. That of a constructor has one list of arguments, since the parameters come next. */
  skipAnnotation(lists = Number.POSITIVE_INFINITY): string {
    let name = "";
    do {
      this.at++;
      name = word(this.peek());
      this.at++;
    } while (keyword(this.peek()) === "." && this.peek(1)?.kind === "name");
    if (isBrackets(this.peek(), "[")) this.at++;
    for (let count = 0; count < lists && isBrackets(this.peek(), "(") && this.peek()?.breaks === 0; count++) this.at++;
    return name;
  }

  get atAnnotation(): boolean {
    return keyword(this.peek()) === "@" && this.peek(1)?.kind === "name";
  }

  /** Takes the annotations and modifiers that start a statement. */
  modifiers(): Modifier[] {
    const modifiers: Modifier[] = [];
    for (;;) {
      const text = keyword(this.peek());
      const kept = KEPT.find((modifier) => modifier === text);
      if (this.atAnnotation) {
        const name = this.skipAnnotation();
        if (!isInertAnnotation(name)) modifiers.push(name === "main" ? name : "annotated");
      } else if (kept && !this.atClause) {
        modifiers.push(kept);
        this.at += isBrackets(this.peek(1), "[") ? 2 : 1;
      } else if (text === "override" || this.atSoftModifier) this.at++;
      else return modifiers;
    }
  }

  private get atSoftModifier(): boolean {
    let ahead = 0;
    while (ahead < SOFT_MODIFIERS.size && SOFT_MODIFIERS.has(word(this.peek(ahead)))) ahead++;
    return ahead > 0 && this.peek(ahead)?.breaks === 0 && DEFINES.has(keyword(this.peek(ahead)));
  }

  /** How many items the parameters of a function take, if one starts here: `(a, b) =>`, `implicit a =>`, `a: T =>`. */
  get lambdaHeader(): number {
    let length = keyword(this.peek()) === "implicit" ? 1 : 0;
    const first = this.peek(length++);
    const isName = first?.kind === "name" || keyword(first) === "_" || keyword(first) === "this";
    if (!isName && !isBrackets(first, "(")) return 0;
    if (isName && keyword(this.peek(length)) === ":") {
      for (length++; this.continuesType(length); ) length++;
    }
    return /^\??=>$/.test(keyword(this.peek(length))) ? length : 0;
  }

  private continuesType(ahead: number): boolean {
    const item = this.peek(ahead);
    if (!item || !/^(|with|type|this|[.#_@])$/.test(keyword(item))) return false;
    if (item.breaks === 0 || keyword(item) === "with") return true;
    const before = this.peek(ahead - 1);
    return (
      keyword(before) === "with" || word(before) === "&" || (keyword(before) === ":" && keyword(this.peek()) === "this")
    );
  }
}
