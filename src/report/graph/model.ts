import type { Location } from "../../support/location.js";
import type { SystemReport } from "../report.js";

/** A graph to draw, as `graph --format json` writes it. */
export interface Graph {
  readonly version: 1;
  readonly name: string;
  readonly view: "states" | "actors" | "protocol";
  /** Whether it comes from a sound search that finished. */
  readonly complete: boolean;
  /** Which search it shows, and what was merged or left out. */
  readonly notes: readonly string[];
  /** Whether nodes were merged or left out. */
  readonly summarized: boolean;
  /** The first is the initial state, or the first actor. */
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
}

export interface GraphNode {
  readonly id: number;
  /** One or more lines. */
  readonly label: string;
  /** `rest` stands for all nodes that were left out. A `caller` is code outside the actors, and `stream` the event stream. */
  readonly kind: "normal" | "initial" | "alarm" | "rest" | "caller" | "stream" | "start" | "stop";
  /** Of an actor. */
  readonly name?: string;
  readonly bound?: number | null;
  /** The nodes of one package are drawn together. */
  readonly package?: string;
  readonly location?: Location;
  /** What the label shortens or leaves out, a line for each fact. */
  readonly details?: readonly string[];
  /** Of a state of a protocol: the tags that it "stashes", "drops", "may drop" and so on. */
  readonly fates?: Readonly<Record<string, readonly string[]>>;
}

export interface GraphEdge {
  readonly from: number;
  readonly to: number;
  readonly label: string;
  /** The move or the send raises an alarm. */
  readonly alarm: boolean;
  /** Only the graphs of a message flow have this and the following. */
  readonly kind?: "send" | "create" | "event" | "transition";
  /** All that the label shortens. */
  readonly messages?: readonly string[];
  /** No reference was traced to the receiver, or no send to the transition. */
  readonly inferred?: boolean;
}

/** More nodes than this cannot be read as a picture, and take long to lay out. */
export const READABLE_NODES = 150;
/** A summary has at most this many edges for each node that it may have. */
export const EDGES_PER_NODE = 3;

export const NO_MAILBOXES = "No actor was seen to have a mailbox, so --mailbox does not apply.";

export function caveatsOf({ complete, shortfall, assumptions }: SystemReport): string[] {
  return [
    ...assumptions.map(({ message }) => `Assumed: ${message}.`),
    ...(complete ? [] : [`Not complete: ${shortfall}.`]),
  ];
}

/** The first few, and a line that counts the others. */
export function atMost(lines: readonly string[], limit: number): string[] {
  return lines.length <= limit ? [...lines] : [...lines.slice(0, limit - 1), `and ${lines.length - limit + 1} more`];
}

/** Joins the edges between the same two nodes into one, with a line for each label. */
export class EdgeSet {
  private readonly edges = new Map<string, { from: number; to: number; labels: Set<string>; alarm: boolean }>();

  add(from: number, to: number, label: string, alarm: boolean): void {
    const edge = this.edges.get(`${from} ${to}`) ?? { from, to, labels: new Set(), alarm };
    this.edges.set(`${from} ${to}`, edge);
    if (label) edge.labels.add(label);
    edge.alarm ||= alarm;
  }

  toArray(maxLines: number): GraphEdge[] {
    return [...this.edges.values()].map(({ from, to, labels, alarm }) => ({
      from,
      to,
      label: atMost([...labels], maxLines).join("\n"),
      alarm,
    }));
  }
}
