/** The hash codes that the specifications of Java and the library of Scala 2.13 fix. */
import type { Value } from "../../../eval/heap/heap.js";
import { known } from "../../../eval/heap/unknown.js";
import { Boxed, isInstance } from "../objects/instances.js";

const DEEPEST = 6;

export function hashOfText(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

const rotated = (bits: number, by: number): number => (bits << by) | (bits >>> (32 - by));

/** MurmurHash3 of some words, with the seed and the length that Scala gives it for a case class. */
function hashOfProduct(name: string, parts: readonly number[]): number {
  if (parts.length === 0) return hashOfText(name);
  let hash = 0xcafebabe | 0;
  for (const word of [hashOfText(name), ...parts]) {
    hash ^= Math.imul(rotated(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
    hash = (Math.imul(rotated(hash, 13), 5) + 0xe6546b64) | 0;
  }
  hash ^= parts.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Nothing if it depends on an identity, an unknown or code of the program. Scala hashes equal numbers alike. */
export function hashOf(given: Value, isJava: boolean, depth = 0): number | undefined {
  const value = known(given);
  if (value === null) return 0;
  if (typeof value === "string") return hashOfText(value);
  if (typeof value === "number") return value;
  if (typeof value === "boolean") return value ? 1231 : 1237;
  if (typeof value === "bigint")
    return Number(BigInt.asIntN(32, !isJava && BigInt.asIntN(32, value) === value ? value : value ^ (value >> 32n)));
  if (value instanceof Boxed) return /^(Float|Double)$/.test(value.data.sort) ? undefined : value.data.value;
  if (!isInstance(value) || depth > DEEPEST) return undefined;
  const { type, properties } = value.data;
  const isStandIn = type.isLibrary && !/^(Tuple\d|Some|None)$/.test(type.name);
  if (!type.has("case") || isStandIn || type.features("hashCode").length > 0 || value.data.vague) return undefined;
  const parts = type.components.map(({ key }) => hashOf(properties.get(key), type.isJava, depth + 1));
  if (!parts.every((part) => part !== undefined)) return undefined;
  return type.isJava
    ? parts.reduce((hash, part) => (Math.imul(hash, 31) + part) | 0, 0)
    : hashOfProduct(type.name, parts);
}
