import type { Binding } from "./syntax.js";

/** The names that are visible at one place in the source. */
export class Scope {
  private readonly bindings = new Map<string, Binding>();

  constructor(
    private readonly parent?: Scope,
    /** Inside a library procedure, the name by which the program called it. */
    readonly library: string | undefined = parent?.library,
  ) {}

  /** Whether this is the scope in which a library procedure is defined. */
  get isLibraryRoot(): boolean {
    return this.library !== undefined && !this.parent;
  }

  declare(name: string, shownAs = name): Binding {
    const binding = { name: shownAs, assigned: false };
    this.bindings.set(name, binding);
    return binding;
  }

  own(name: string): Binding | undefined {
    return this.bindings.get(name);
  }

  lookup(name: string): Binding | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const binding = scope.bindings.get(name);
      if (binding) return binding;
    }
    return undefined;
  }

  *names(): Iterable<string> {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) yield* scope.bindings.keys();
  }
}
