/** The ways in which a computation ends early. None is an `Error`, since a stack trace costs more than a step. */
import { Inapplicable } from "../../model/system.js";

import type { Site, Value } from "./heap.js";
import type { Routine } from "./link.js";

/** The program throws. A `misuse` is raised by a library, at a definition that it rejects. */
export class Thrown {
  constructor(
    readonly value: Value,
    readonly site: Site,
    readonly misuse = false,
  ) {}
}

/**
 * The path goes no further. It `ends` if the process does, `merges` if another path has been in the same state, is
 * `excluded` if an assumption rules it out, and is `cut` if it was too long to follow.
 */
export class Halt {
  constructor(readonly reason: "ends" | "merges" | "excluded" | "cut") {}
}

/** A function has turned out too hard to follow. The move starts again, and takes it for unknown code. */
export class Restart {}

/** A choice is needed where none can be made: in a replay, or in a module that is evaluated ahead of any run. */
export class Undecided {
  constructor(readonly site: Site) {}
}

/** A module that is evaluated ahead of any run has started something, so it has to be evaluated in each run instead. */
export class NeedsWorld {}

/** A turn needs more of another actor than its name, so the actors of its system cannot be taken apart. */
export class NotIsolated extends Inapplicable {
  constructor() {
    super("the actors share something that changes, so they cannot be taken apart");
  }
}

/** A thread has to wait. Each routine that the signal passes adds its frame, so that the thread can go on later. */
export class Blocked {
  readonly frames: { routine: Routine; pc: number; slots: Value[]; site: Site }[] = [];
}
