// A mailbox that keeps its first few messages in order, and only the set of those behind them.
// Unlike list:N it does not lose the order of the front when the back overflows.
export default (bound = 2) => ({
  name: `front:${bound}`,
  empty: { front: [], back: [] },
  enqueue: ({ front, back }, message) =>
    back.length === 0 && front.length < bound
      ? { front: [...front, message], back }
      : { front, back: [...new Set([...back, message])].sort((a, b) => a - b) },
  *dequeue({ front, back }) {
    if (front.length > 0) yield [front[0], { front: front.slice(1), back }];
    else
      for (const message of back) {
        yield [message, { front, back }]; // there may be more of it
        yield [message, { front, back: back.filter((other) => other !== message) }];
      }
  },
  size: ({ front, back }) => (back.length > 0 ? Number.POSITIVE_INFINITY : front.length),
});
