/**
 * The structure of a machine. It holds no values of the program, only their indexes in the machine's list of them, so
 * machines that one factory makes share one chart.
 */
import type { Site } from "../../eval/heap/heap.js";
import { Fixed } from "../../support/fixed.js";

export type NodeType = "atomic" | "compound" | "parallel" | "final" | "history";

export interface Transition {
  readonly source: StateNode;
  readonly site: Site;
  readonly descriptor: string;
  readonly targets: readonly StateNode[] | undefined;
  readonly reenter: boolean;
  readonly guard: number | undefined;
  readonly actions: readonly number[];
}

export interface Invocation {
  readonly id: string;
  readonly site: Site;
  readonly source: number;
  readonly input: number;
  readonly systemId: number;
  readonly wantsSnapshots: boolean;
}

export class StateNode extends Fixed {
  readonly children = new Map<string, StateNode>();
  readonly transitions = new Map<string, Transition[]>();
  /** Where the object of its `on` is made. */
  table: Site | undefined;
  always: readonly Transition[] = [];
  entry: readonly number[] = [];
  exit: readonly number[] = [];
  invocations: readonly Invocation[] = [];
  /** The delays of `after`, each with the type of its event. */
  delays: readonly { readonly delay: string | number; readonly type: string; readonly site: Site }[] = [];
  initial: StateNode | undefined;
  initialActions: readonly number[] = [];
  /** Of a history state: whether it is deep, and where it leads while there is no history. */
  deep = false;
  fallback: readonly StateNode[] | undefined;
  output: number | undefined;
  tags: readonly string[] = [];
  /** Its ancestors, nearest first. */
  readonly ancestors: readonly StateNode[];

  constructor(
    readonly key: string,
    readonly id: string,
    readonly type: NodeType,
    readonly parent: StateNode | undefined,
    readonly order: number,
    readonly site: Site,
  ) {
    super();
    this.ancestors = parent ? [parent, ...parent.ancestors] : [];
  }

  get isLeaf(): boolean {
    return this.type === "atomic" || this.type === "final";
  }

  get regions(): StateNode[] {
    return [...this.children.values()].filter(({ type }) => type !== "history");
  }

  get path(): string {
    return this.parent?.parent ? `${this.parent.path}.${this.key}` : this.key;
  }

  /** Whether it is strictly inside the other. Every state is inside `undefined`, which stands above the root. */
  isInside(other: StateNode | undefined): boolean {
    return !other || this.ancestors.includes(other);
  }

  /** Its transitions for an event: those for exactly that type, then the wildcards, longest first. */
  candidates(type: string): Transition[] {
    const wildcards = [...this.transitions.keys()].filter(
      (descriptor) => descriptor !== type && describes(descriptor, type),
    );
    return [type, ...wildcards.sort((a, b) => b.length - a.length)].flatMap((key) => this.transitions.get(key) ?? []);
  }
}

export function describes(descriptor: string, type: string): boolean {
  if (descriptor === type || descriptor === "*") return true;
  return (
    descriptor.endsWith(".*") &&
    !descriptor.slice(0, -1).includes("*") &&
    `${type}.`.startsWith(descriptor.slice(0, -1))
  );
}

export class Chart extends Fixed {
  /** In document order. */
  readonly nodes: StateNode[] = [];
  readonly byId = new Map<string, StateNode>();
  context = 0;
  maxIterations = Number.POSITIVE_INFINITY;

  get root(): StateNode {
    return this.nodes[0] as StateNode;
  }

  /** The event descriptors of all its states, without the library's own. */
  get descriptors(): string[] {
    const all = new Set(this.nodes.flatMap(({ transitions }) => [...transitions.keys()]));
    return [...all].filter((descriptor) => !isSystemEvent(descriptor));
  }

  handles(type: string): boolean {
    return this.nodes.some((node) => node.candidates(type).length > 0);
  }

  /** The state that `#id.path` or a path from `start` names. */
  find(path: string, start = this.root): StateNode | undefined {
    let node: StateNode | undefined = start;
    for (const key of splitPath(path)) {
      if (key === "") break;
      node = key.startsWith("#") ? this.byId.get(key.slice(1)) : node?.children.get(key);
    }
    return node;
  }
}

export function isSystemEvent(type: string): boolean {
  return type.startsWith("xstate.");
}

/** A backslash keeps a dot inside a key. */
export function splitPath(path: string): string[] {
  return path.split(/(?<!\\)\./).map((key) => key.replace(/\\(.)/g, "$1"));
}
