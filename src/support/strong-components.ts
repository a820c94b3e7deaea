/** The strongly connected components of a graph, by Tarjan's algorithm. Each comes before those that lead to it. */
export function strongComponents(nodes: Iterable<number>, successorsOf: (node: number) => number[]): number[][] {
  const components: number[][] = [];
  /** By node, its position on the stack, which is infinite once it has a component. */
  const positions = new Map<number, number>();
  const stack: number[] = [];
  const enter = (node: number): { position: number; low: number; successors: number[] } => {
    const position = stack.push(node) - 1;
    positions.set(node, position);
    return { position, low: position, successors: successorsOf(node) };
  };
  for (const root of nodes) {
    const calls = positions.has(root) ? [] : [enter(root)];
    for (let call = calls.at(-1); call; call = calls.at(-1)) {
      const next = call.successors.pop();
      if (next !== undefined) {
        const position = positions.get(next);
        if (position === undefined) calls.push(enter(next));
        else call.low = Math.min(call.low, position);
        continue;
      }
      calls.pop();
      const caller = calls.at(-1);
      if (caller) caller.low = Math.min(caller.low, call.low);
      if (call.low < call.position) continue;
      const component = stack.splice(call.position);
      for (const node of component) positions.set(node, Number.POSITIVE_INFINITY);
      components.push(component);
    }
  }
  return components;
}
