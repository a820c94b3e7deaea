/**
 * The classes of the library model inherit for the sake of their methods, and some stand for several real ones. So the
 * program's own tests of a class are answered as the real libraries would, or are left open.
 */
import type { Value } from "../../../eval/heap/heap.js";
import type { Runtime } from "../../../eval/heap/runtime.js";
import { List } from "../../../eval/heap/values.js";
import type { JvmClass } from "../../../ir/jvm/classes.js";
import type { JvmType } from "../../../ir/jvm/types.js";
import { noteIntShown } from "../scalars/conversions.js";
import { conforms } from "./classes.js";
import { classOf, fieldOf } from "./instances.js";

/** The ancestors of real library classes that the model lacks. */
const ANCESTORS =
  /^(RandomAccess|Abstract(Collection|List|Set|Map|Queue|Seq|Iterable)|LinearSeq|Equals|Appendable|BaseStream|Sequenced\w+|Gen(Seq|Set|Map))$/;

/** Its instances may really be of a subclass. */
const STAND_INS = /^(Iterable|Seq|IndexedSeq|Set|Map|Buffer)$/;

function familyOf(type: JvmClass): "lazy" | "java" | "mutable" | "immutable" {
  if (type.isKind("Lazy")) return "lazy";
  return type.isKind("FailFast") ? "java" : type.isKind("Mutable") ? "mutable" : "immutable";
}

function amongCollections(own: JvmClass, type: JvmClass, isJava: boolean): boolean | undefined {
  const [from, to] = [familyOf(own), familyOf(type)];
  const isModelled = own.extends(type);
  if (type.name === "Iterable") {
    if (from === "lazy" || (from === "java" && own.isKind("Map"))) return false;
    // The model has one class for those of both languages.
    return !own.isLibrary || isJava === (from === "java") ? true : undefined;
  }
  if (from === "lazy" || to === "lazy") return isModelled;
  if ((from === "java") !== (to === "java")) return false;
  if (isModelled && own.isKind("ArrayDeque") && type.name === "List") return false;
  if (own.isKind("Indirect") && !own.isKind("Fixed") && type.name !== "Collection") return isModelled && undefined;
  // `collection.Seq` has mutable sequences too, and so has Scala 2.12's `Seq`.
  if (from === "mutable" && to === "immutable") return isModelled || type.name === "IndexedSeq" ? undefined : false;
  if (isModelled) return type.name === "Buffer" ? undefined : true;
  const isStandIn = STAND_INS.test(own.name) || (from === "java" && own.name === "List");
  return own.isLibrary && isStandIn && type.extends(own) && !type.isKind("SortedItems") && !type.isKind("SortedKeys")
    ? undefined
    : false;
}

/** Whether a value that is known is an instance, or nothing if that is open. */
export function isReally(runtime: Runtime, value: Value, type: JvmClass): boolean | undefined {
  const answer = conforms(runtime, value, type);
  const own = type.isAny || !(type.isLibrary || type.isExternal) ? undefined : classOf(runtime, value);
  if (!own) return answer;
  if (typeof value === "number" && (type.type.isWide || type.type.scalar === "Int")) noteIntShown(runtime, "class");
  if (own.isKind("Array") && type.isKind("Items")) return type.isKind("Array");
  if (own.isKind("Items") && type.isKind("Items"))
    return amongCollections(own, type, /\.java$/i.test(runtime.at.span.file));
  if (type.isLibrary && type.name === "Number" && own.type.scalar === "Char") return false;
  // A symbol is a string in the model.
  if (typeof value === "string" && /^'\w+$/.test(value) && /^(String|Symbol)$/.test(type.name)) return undefined;
  if (answer && own.name === "Function" && own === type)
    runtime.assume("a function that is tested for a function type has that type");
  if (answer !== false) return answer;
  if (type.name === "Product" && own.isKind("List")) return undefined;
  if (type.name === "CharSequence") return own.isKind("String") || own.isKind("StringBuilder");
  if (type.isExternal) return ANCESTORS.test(type.name) && own.isKind("Items") ? undefined : false;
  if (!/^(Serializable|Comparable|Cloneable)$/.test(type.name)) return false;
  if (own.type.scalar || own.isKind("Enum")) return type.name !== "Cloneable";
  if (own.isKind("Throwable")) return type.name === "Serializable";
  return own.lineage.some(({ isLibrary, name }) => isLibrary && !/^(Serializable|Comparable|Cloneable)$/.test(name))
    ? undefined
    : false;
}

/** An array does not keep the class of its items, so that is told from the items. */
export function isArrayOf(runtime: Runtime, array: Value, element: JvmType | undefined): boolean | undefined {
  if (!element || element.of.isAny) return true;
  const list = fieldOf(array, "$items");
  const first = list instanceof List ? list.data.items.find((item) => item !== null) : undefined;
  const answer = first === undefined ? undefined : conforms(runtime, first, element.of);
  return answer && !element.scalar ? undefined : answer;
}
