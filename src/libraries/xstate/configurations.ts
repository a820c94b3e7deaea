/** Which states a set of transitions leaves and enters. This is the algorithm of SCXML, as XState varies it. */
import type { StateNode, Transition } from "./chart.js";

/** By the id of a history state, what was active when its parent was last left. */
export type History = ReadonlyMap<string, readonly StateNode[]>;

function defaultsOf(history: StateNode): readonly StateNode[] {
  const { fallback, parent } = history;
  const usual = parent?.type === "parallel" ? parent : parent?.initial;
  return fallback ?? (usual && usual !== history ? [usual] : []);
}

function effectiveTargets(targets: readonly StateNode[] | undefined, history: History): StateNode[] {
  const resolve = (node: StateNode): readonly StateNode[] =>
    node.type !== "history" ? [node] : (history.get(node.id) ?? defaultsOf(node).flatMap(resolve));
  return [...new Set(targets?.flatMap(resolve))];
}

/** The state inside which a transition does all its work. */
function domainOf({ source, targets, reenter }: Transition, history: History): StateNode | undefined {
  const effective = effectiveTargets(targets, history);
  if (!reenter && effective.every((target) => target === source || target.isInside(source))) return source;
  const [first = source, ...others] = [...effective, source];
  const common = first.ancestors.find((ancestor) => others.every((other) => other.isInside(ancestor)));
  return common ?? (reenter ? undefined : (source.ancestors.at(-1) ?? source));
}

export function exitSet(
  transitions: readonly Transition[],
  active: readonly StateNode[],
  history: History,
): StateNode[] {
  const leaves = (transition: Transition): StateNode[] => {
    if (!transition.targets?.length) return [];
    const domain = domainOf(transition, history);
    const own = transition.reenter && transition.source === domain ? [domain] : [];
    return [...own, ...active.filter((node) => node.isInside(domain))];
  };
  return [...new Set(transitions.flatMap(leaves))].sort((a, b) => b.order - a.order);
}

/** Of two transitions that leave the same state, the one from the inner state wins, or else the earlier. */
export function withoutConflicts(
  transitions: readonly Transition[],
  active: readonly StateNode[],
  history: History,
): Transition[] {
  let kept: Transition[] = [];
  for (const transition of new Set(transitions)) {
    const leaves = kept.length > 0 ? exitSet([transition], active, history) : [];
    const rivals = kept.filter((other) => exitSet([other], active, history).some((node) => leaves.includes(node)));
    if (rivals.every(({ source }) => transition.source.isInside(source))) {
      kept = [...kept.filter((other) => !rivals.includes(other)), transition];
    }
  }
  return kept;
}

export class EntrySet {
  readonly nodes = new Set<StateNode>();
  /** The states whose `initial` actions run. */
  readonly byDefault = new Set<StateNode>();

  constructor(
    transitions: readonly Transition[],
    private readonly history: History,
  ) {
    for (const transition of transitions) {
      const { source, targets = [], reenter } = transition;
      const domain = domainOf(transition, history);
      for (const target of targets) {
        if (source !== target || source !== domain || reenter) this.add(target);
        this.descend(target);
      }
      for (const target of effectiveTargets(targets, history)) {
        const above = [...between(target, domain), ...(domain?.type === "parallel" ? [domain] : [])];
        this.ascend(above, !source.parent && reenter ? undefined : domain);
      }
    }
  }

  private add(node: StateNode): void {
    if (node.type === "history") return;
    this.nodes.add(node);
    this.byDefault.add(node);
  }

  private idleRegions(node: StateNode, enter: (region: StateNode) => void): void {
    for (const region of node.type === "parallel" ? node.regions : []) {
      if ([...this.nodes].some((other) => other.isInside(region))) continue;
      enter(region);
      this.descend(region);
    }
  }

  private descend(node: StateNode): void {
    const { parent, initial } = node;
    if (node.type === "history") {
      const remembered = this.history.get(node.id);
      const targets = remembered ?? defaultsOf(node);
      if (!remembered && !node.fallback && parent?.type === "compound") this.byDefault.add(parent);
      for (const target of targets) {
        this.nodes.add(target);
        this.descend(target);
      }
      for (const target of targets) this.ascend(between(target, parent));
    } else if (initial) {
      this.add(initial);
      this.descend(initial);
    } else this.idleRegions(node, (region) => this.add(region));
  }

  private ascend(ancestors: readonly StateNode[], within?: StateNode): void {
    for (const ancestor of ancestors) {
      if (ancestor.isInside(within)) this.nodes.add(ancestor);
      this.idleRegions(ancestor, (region) => this.nodes.add(region));
    }
  }
}

/** The ancestors of a state below `top`. If `top` is not among them, all of them. */
function between(node: StateNode, top: StateNode | undefined): readonly StateNode[] {
  const end = top ? node.ancestors.indexOf(top) : -1;
  return node === top ? [] : end < 0 ? node.ancestors : node.ancestors.slice(0, end);
}

export function initialNodes(node: StateNode): StateNode[] {
  const next = node.initial ? [node.initial] : node.type === "parallel" ? node.regions : [];
  return [node, ...next.flatMap(initialNodes)];
}

export function isComplete(node: StateNode, active: readonly StateNode[]): boolean {
  if (node.type === "parallel") return node.regions.every((region) => isComplete(region, active));
  return node.type === "compound"
    ? node.regions.some((child) => child.type === "final" && active.includes(child))
    : node.type === "final";
}

/** XState tries eventless transitions in the order in which their states were entered. No other order matters. */
export function normalize(active: readonly StateNode[]): StateNode[] {
  const isOrdered = (node: StateNode): boolean =>
    node.isLeaf && [node, ...node.ancestors].some(({ always }) => always.length > 0);
  return [...active.filter((node) => !isOrdered(node)).sort((a, b) => a.order - b.order), ...active.filter(isOrdered)];
}

export type StateValue = string | { readonly [key: string]: StateValue };

export function activeChildren(node: StateNode, active: readonly StateNode[]): StateNode[] {
  if (node.type === "parallel") return node.regions;
  const child = active.find(({ parent }) => parent === node) ?? node.initial;
  return child ? [child] : [];
}

export function stateValueOf(node: StateNode, active: readonly StateNode[]): StateValue {
  const children = activeChildren(node, active);
  const [only] = children;
  if (node.type === "compound" && only?.isLeaf) return only.key;
  return Object.fromEntries(children.map((child) => [child.key, stateValueOf(child, active)]));
}
