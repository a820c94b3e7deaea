/** The paths of a move that have yet to be run, and those that wait at a point for the others to get there. */
import { present } from "../../../support/errors.js";
import type { Image } from "./image.js";
import type { Patch } from "./patch.js";

/** The heads of the loops around a point, each with its round, and then the point. A call gets to them in this order. */
export type Position = readonly number[];

export interface WaitingPath {
  /** The decisions that take a path past the meeting. */
  readonly prefix: number[];
  /** What the path has done that its heap does not show. Only paths that agree on it are joined. */
  readonly history: string;
  readonly image: Image;
}

export interface Meeting {
  /** The number of the call. */
  readonly call: number;
  /** The decisions that all its paths share. */
  readonly scope: readonly number[];
  readonly position: Position;
  readonly paths: WaitingPath[];
}

/** Where a path has stopped, by the count of the points that it has passed, and what a join has changed there. */
interface Stop {
  readonly point: number;
  readonly patch: Patch | undefined;
}

export class Worklist {
  /** The decisions that start each path that is still to be run. A negative one names a stop. */
  readonly pending: number[][] = [[]];
  /** In the order in which they go on: the innermost call first, and in a call the earliest point. */
  private readonly meetings: Meeting[] = [];
  private readonly stops: Stop[] = [];

  peek(): number[] | undefined {
    while (this.meetings[0] && this.isComplete(this.meetings[0])) this.release(this.meetings[0]);
    return this.pending.at(-1);
  }

  next(): number[] | undefined {
    this.peek();
    return this.pending.pop();
  }

  /** The decision that stands for a stop. */
  addStop(stop: Stop): number {
    return -this.stops.push(stop);
  }

  stopOf(decision: number | undefined): Stop | undefined {
    return decision !== undefined && decision < 0 ? this.stops[-decision - 1] : undefined;
  }

  /** Whether some path waits in the call at this position or before it. */
  isAwaited(call: number, decisions: readonly number[], depth: number, position: () => Position): boolean {
    return this.meetings.some((one) => isIn(one, call, decisions, depth) && compare(one.position, position()) <= 0);
  }

  /** Whether a path that has yet to be run has split off after these decisions. */
  hasPathsAfter(decisions: readonly number[], depth: number): boolean {
    const top = this.pending.at(-1);
    return top !== undefined && top.length > depth && agree(top, decisions, depth);
  }

  meeting(call: number, decisions: readonly number[], depth: number, position: Position): Meeting {
    const order = (other: Meeting): number =>
      other.scope.length - depth || other.call - call || compare(position, other.position);
    const found = this.meetings.find((other) => isIn(other, call, decisions, depth) && order(other) === 0);
    if (found) return found;
    const meeting = { call, scope: decisions.slice(0, depth), position, paths: [] };
    const index = this.meetings.findIndex((other) => order(other) < 0);
    this.meetings.splice(index < 0 ? this.meetings.length : index, 0, meeting);
    return meeting;
  }

  /** No other path can still get there. */
  isComplete(meeting: Meeting): boolean {
    return meeting === this.meetings[0] && !this.hasPathsAfter(meeting.scope, meeting.scope.length);
  }

  release(meeting: Meeting): void {
    this.meetings.splice(this.meetings.indexOf(meeting), 1);
    for (const { image } of meeting.paths) image.close();
    this.pending.push(...meeting.paths.map(({ prefix }) => prefix).reverse());
  }
}

function isIn({ call, scope }: Meeting, number: number, decisions: readonly number[], depth: number): boolean {
  return call === number && scope.length === depth && agree(scope, decisions, depth);
}

function agree(a: readonly number[], b: readonly number[], length: number): boolean {
  for (let index = length - 1; index >= 0; index--) if (a[index] !== b[index]) return false;
  return true;
}

function compare(a: Position, b: Position): number {
  for (let index = 0; index < a.length && index < b.length; index++)
    if (a[index] !== b[index]) return present(a[index]) - present(b[index]);
  return a.length - b.length;
}
