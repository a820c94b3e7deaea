/** The engine's one copy of a name, which it compares by its address and not letter by letter. */
export function interned(name: string): string {
  return Object.keys({ [name]: true })[0] ?? name;
}
