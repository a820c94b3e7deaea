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

export function parseDelivery(text: string): Delivery | undefined {
  const [first, ...faults] = text.split(",").map((part) => part.trim());
  const order = ORDERS.find((known) => known === first);
  if (!order || faults.some((fault) => fault !== "lossy" && fault !== "duplicating")) return undefined;
  return { order, lossy: faults.includes("lossy"), duplicating: faults.includes("duplicating") };
}

export function showDelivery({ order, lossy, duplicating }: Delivery): string {
  return `${order}${lossy ? ",lossy" : ""}${duplicating ? ",duplicating" : ""}`;
}
