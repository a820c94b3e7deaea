import type { Valuation } from "../../model/actor-machine.js";
import type { ActorId } from "../../model/identities.js";
import { remember } from "../../support/collections.js";
import { present } from "../../support/errors.js";
import { IntegerList } from "../../support/vector-table.js";
import type { ActorMove } from "../product/components.js";
import type { ProductSearch } from "../product/product-search.js";
import { StateChecker } from "../product/state-checker.js";
import type { RunGraph } from "./nested-search.js";

const INSIDE_A_TURN = -1;

/**
 * The states of an exact search with an edge for each whole turn. A deadlock repeats for ever. A turn that fails, and
 * a state that the search has not expanded, lead to no run.
 */
export class TurnGraph implements RunGraph {
  readonly initial: number[];
  readonly letters: Int32Array;
  readonly starts: Int32Array;
  readonly targets: Int32Array;
  readonly movers: Int32Array;
  private readonly actors = new Map<ActorId, number>();
  private readonly truths: (readonly boolean[])[] = [];

  constructor(private readonly search: ProductSearch) {
    const size = search.stateCount;
    const checker = new StateChecker(search, false);
    const numbers = new Map<string, number>();
    const known = new Map<Valuation, number>();
    const letterOf = (valuation: Valuation): number =>
      remember(known, valuation, () =>
        remember(numbers, valuation.holds.join(), () => this.truths.push(valuation.holds) - 1),
      );
    this.letters = Int32Array.from({ length: size }, (_, state) => {
      const valuation = checker.valuationOf(state);
      return valuation ? letterOf(valuation) : INSIDE_A_TURN;
    });
    this.initial = [...this.restOfTurn(0).keys()];
    this.starts = new Int32Array(size + 1);
    const [targets, movers] = [new IntegerList(), new IntegerList()];
    const add = (target: number, mover: number): void => {
      targets.push(target);
      movers.push(mover);
    };
    for (let state = 0; state < size; state++) {
      const transitions = this.letters[state] === INSIDE_A_TURN ? undefined : search.exploration.transitionsOf(state);
      if (transitions?.length === 0) add(state, -1);
      for (const [{ actor }, target] of transitions ?? []) {
        const mover = remember(this.actors, actor, () => this.actors.size);
        // Even a turn that never ends is an edge, since fairness demands that it is taken.
        if (this.letters[target] !== INSIDE_A_TURN) add(target, mover);
        else for (const reached of this.restOfTurn(target).keys()) add(reached, mover);
      }
      this.starts[state + 1] = targets.length;
    }
    [this.targets, this.movers] = [targets.data, movers.data];
  }

  get processes(): number {
    return this.actors.size;
  }

  holds(atom: number, letter: number): boolean {
    return this.truths[letter]?.[atom] === true;
  }

  /** The moves of the start-up that ends in this state. */
  startUp(state: number): ActorMove[] {
    return present(this.restOfTurn(0).get(state));
  }

  movesOf(state: number, edge: number): ActorMove[] {
    const ways = present(this.search.exploration.transitionsOf(state)).flatMap(([move, target]) => {
      const rest =
        this.actors.get(move.actor) === this.movers[edge] && this.restOfTurn(target).get(present(this.targets[edge]));
      return rest ? [[move, ...rest]] : [];
    });
    return ways[0] ?? [];
  }

  /** The states that follow up to the end of the turn, each with the moves that lead there. */
  private restOfTurn(first: number): Map<number, ActorMove[]> {
    const paths = new Map<number, ActorMove[]>([[first, []]]);
    for (const [state, path] of paths) {
      const transitions =
        this.letters[state] === INSIDE_A_TURN ? this.search.exploration.transitionsOf(state) : undefined;
      for (const [move, target] of transitions ?? []) if (!paths.has(target)) paths.set(target, [...path, move]);
    }
    return paths;
  }
}
