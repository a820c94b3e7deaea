/** The ways in which languages differ that the evaluator and the searches have to know of. */

export interface HostSemantics {
  /**
   * On an event loop a turn is one step, turns come in an order that the library fixes, and time passes only while the
   * mailboxes are empty. With threads, other actors can run between the sends of a turn, and any step may be late.
   */
  readonly concurrency: "event loop" | "threads";
  /** A script is itself one of the modules of a run, and finds its arguments in a global. A method is passed them. */
  readonly entryPoint: "script" | "method";
  /** What the modules have defined by the end of the first move is taken out of every later state. */
  readonly pinsModules: boolean;
  /** A `bigint` stands for a 64-bit integer, which is widened to a range like any other number. */
  readonly hasLongs: boolean;
  /** The evaluator's comparisons stand for the language's own, so that one of an unknown number has to assume it is not NaN. */
  readonly comparesNaN: boolean;
  /** A timer with a longer delay fires at once. */
  readonly longestDelay: number;
  /** What a search of one actor at a time keeps of the rest: stubs of the actors and the callbacks, or nothing. */
  readonly modularContext: "stubs" | "none";
  readonly cutoffs: Cutoffs;
}

/** How code that costs too much is given up. */
export interface Cutoffs {
  /** Helpers, and calls that can neither send nor throw, are given up after only a few splits. */
  readonly skipsHelpersEarly: boolean;
  /** A loop that branches in too many rounds gives up its own function, or the innermost one that may be given up. */
  readonly costlyLoop: "own call" | "innermost call";
  /** Where values are widened, so are those of a long loop that does not branch. */
  readonly widensPlainLoops: boolean;
  /** The paths that one move may have, with exact values and with widened ones. */
  readonly mostPaths: { readonly exact: number; readonly widened: number };
}

export const JAVASCRIPT: HostSemantics = {
  concurrency: "event loop",
  entryPoint: "script",
  pinsModules: true,
  hasLongs: false,
  comparesNaN: true,
  longestDelay: 2 ** 31 - 1,
  modularContext: "stubs",
  cutoffs: {
    skipsHelpersEarly: true,
    costlyLoop: "own call",
    widensPlainLoops: false,
    mostPaths: { exact: 192, widened: 3000 },
  },
};

export const JVM: HostSemantics = {
  concurrency: "threads",
  entryPoint: "method",
  pinsModules: false,
  hasLongs: true,
  comparesNaN: false,
  longestDelay: Number.POSITIVE_INFINITY,
  modularContext: "none",
  cutoffs: {
    skipsHelpersEarly: false,
    costlyLoop: "innermost call",
    widensPlainLoops: true,
    mostPaths: { exact: 256, widened: 12000 },
  },
};
