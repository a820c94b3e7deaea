/** The operations of languages whose objects have properties, and whose variables can be assigned. */

export type BinaryName =
  | ("+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | ">>>")
  | ("<" | "<=" | ">" | ">=" | "===" | "==" | "in" | "instanceof");

export type UnaryName =
  ("not" | "negate" | "to-number" | "to-text" | "complement" | "typeof" | "nullish") | ("increment" | "decrement");

/** The comments give the operands, in order. */
export type DynamicName =
  | BinaryName
  | UnaryName
  /** value. Starts a new binding of the target, which closures made earlier do not see. */
  | "declare"
  /** value, and the class and the message of the error that is thrown if it is `undefined` */
  | "ensure"
  /** receiver. What `this` is in a function that is not strict. */
  | "loose-this"
  /**
   * object, key; and for `set` and the definitions, the value. A further operand is for `get` the receiver of a getter,
   * and says for `set` and `delete` that a refusal is silent.
   */
  | ("get" | "set" | "delete" | "define" | "define-getter" | "define-setter")
  /** object. The properties that it has by now are not enumerable. */
  | "hide"
  /** object, source of properties */
  | "merge"
  /** object, the keys to leave out */
  | "omit"
  /** keys and values in turn */
  | "object"
  /** items */
  | "array"
  /** array, item; or for `append-all`, array and iterable */
  | ("append" | "append-all")
  /** source, flags */
  | "pattern"
  /** constructor, and the base class if there is one */
  | "class"
  /** callee, receiver, arguments. `initialize` runs the constructor of a base class on the receiver. */
  | ("invoke" | "construct" | "initialize")
  /** iterable; for `keys`, an object. The result is a cursor. */
  | ("iterate" | "iterate-async" | "keys")
  /**
   * cursor. `advance` tells whether there is an item, `item` gives it, and `remainder` all that follow. If `step` has
   * asked for the item, `advance` takes its answer too.
   */
  | ("advance" | "item" | "remainder")
  /** cursor, the name of the iterator's method, and its argument. An asynchronous cursor answers with a promise. */
  | "step"
  /** cursor, and whether an exception is on its way. Tells an iterator that no more items are wanted. */
  | "close"
  /** The text of an assumption. */
  | "assume"
  /** value */
  | ("await" | "yield" | "throw" | "rethrow")
  /** name */
  | "global"
  /** specifier; and for `import` the name, which is `*` for the whole module */
  | ("import" | "load" | "require")
  /** A procedure that mentions every variable of the module. The result is the module's CommonJS record. */
  | "module"
  /** The values that code which is not read gets hold of. */
  | "unknown"
  /** value. Whether it is an unknown, which an operation may then take whole instead of branching on it. */
  | "opaque"
  /** Whatever `operation` takes. The front end gives it its meaning, as it does for the classes of Scala and Java. */
  | "host";

export interface DynamicOperator {
  readonly kind: "dynamic";
  readonly name: DynamicName;
  /** The source's words for the callee or the object, for messages. */
  readonly label?: string;
  /** The arguments are the items of one array. */
  readonly spread?: true;
  readonly operation?: { readonly name: string };
}
