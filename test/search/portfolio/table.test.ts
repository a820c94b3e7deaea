import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { setMailbox } from "../../../src/mailboxes/set.js";
import { plansFor } from "../../../src/search/portfolio/table.js";
import type { SearchSettings } from "../../../src/search/settings.js";

/** The names in the first column of the tables that are headed `name`. */
function namesIn(page: string) {
  const tables = readFileSync(page, "utf8").match(/^\| name \|.*\n(\|.*\n)+/gm) ?? [];
  const cells = tables.flatMap((table) => table.match(/^\|[^|]*/gm) ?? []);
  return cells.flatMap((cell) => [...cell.matchAll(/`([^`]+)`/g)].map(([, name]) => name));
}

test("the manual has each search of the portfolio once, and no other", () => {
  const plans = [undefined, setMailbox].flatMap((mailbox) => plansFor({ mailbox, values: "auto" } as SearchSettings));
  expect(namesIn("docs/search.md").sort()).toEqual([...new Set(plans.map(({ name }) => name))].sort());
});
