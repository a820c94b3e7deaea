import type { ActorKind, Form } from "./forms.js";
import type { MessageType } from "./message-types.js";

/** An actor's state with what comes to it. `names` and `mentions` fill their holes, by positions in `kinds`. */
export interface TurnRequest {
  readonly state: Form | undefined;
  readonly names: readonly number[];
  readonly stimulus: MessageType | "start" | "birth" | "outside" | "shutdown";
  readonly mentions: readonly number[];
  readonly kinds: readonly ActorKind[];
  /** As in `MachineOptions`. */
  readonly blurred?: ReadonlySet<string>;
}

export function isStartUp({ stimulus }: TurnRequest): boolean {
  return stimulus === "start" || stimulus === "birth";
}
