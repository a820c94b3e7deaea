export const ORDERS = ["fifo", "pairwise", "unordered"] as const;

/** What the transport between actors guarantees. */
export interface Delivery {
  /** Order holds for all messages to an actor, only for those of one sender, or not at all. */
  readonly order: (typeof ORDERS)[number];
  /** Any send may be lost. */
  readonly lossy: boolean;
  /** A message that is handled may also keep its place, and so be handled any number of times. */
  readonly duplicating: boolean;
}

export const RELIABLE_FIFO: Delivery = { order: "fifo", lossy: false, duplicating: false };

/** Whether a send puts its message at the end of the mailbox at once, and exactly once. */
export function isReliableFifo({ order, lossy, duplicating }: Delivery): boolean {
  return order === "fifo" && !lossy && !duplicating;
}

export function parseDelivery(text: string): Delivery | undefined {
  const [first, ...faults] = text.split(",").map((part) => part.trim());
  const order = ORDERS.find((known) => known === first);
  if (!order || faults.some((fault) => fault !== "lossy" && fault !== "duplicating")) return undefined;
  return { order, lossy: faults.includes("lossy"), duplicating: faults.includes("duplicating") };
}

export function showDelivery({ order, lossy, duplicating }: Delivery): string {
  return `${order}${lossy ? ",lossy" : ""}${duplicating ? ",duplicating" : ""}`;
}

/** What a report says that its proofs rest on. */
export function assumptionsOfDelivery(delivery: Delivery): string[] {
  return [
    ...(isReliableFifo(delivery) ? [] : [`delivery is ${showDelivery(delivery)}`]),
    ...(delivery.duplicating ? ["a duplicate keeps the place of its message, and so adds nothing to a bound"] : []),
  ];
}
