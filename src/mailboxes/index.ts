import { exactMailbox } from "./exact.js";
import { graphMailbox } from "./graph.js";
import { listMailbox } from "./list.js";
import type { MailboxAbstraction } from "./mailbox.js";
import { multisetMailbox } from "./multiset.js";
import { setMailbox } from "./set.js";

export const MAILBOX_NAMES = ["exact", "set", "multiset", "multiset:N", "list:N", "graph"] as const;

/** The built-in abstraction with this name, such as `list:4`. */
export function builtInMailbox(name: string): MailboxAbstraction | undefined {
  const [, family, bound] = /^(list|multiset):(\d{1,9})$/.exec(name) ?? [];
  if (family) return family === "list" ? listMailbox(Number(bound)) : multisetMailbox(Number(bound));
  if (name === "exact") return exactMailbox();
  if (name === "multiset") return multisetMailbox();
  return name === "set" ? setMailbox : name === "graph" ? graphMailbox : undefined;
}
