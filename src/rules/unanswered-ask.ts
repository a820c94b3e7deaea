import { complaintsOf, creation, note, type Rule } from "./rule.js";

export const unansweredAsk: Rule = {
  id: "unanswered-ask",
  level: "warning",
  summary: "A request can be handled without a reply, so that it can only time out.",
  description:
    "The receiver handles the message of a query or an ask, and then either forgets the reply address or keeps it in a " +
    "state from which it never replies. A request that is lost, that crashes its receiver or that is part of a deadlock " +
    "has that finding instead.",
  advice: "reply on every path of the handler, with a refusal where there is nothing to give",
  language: "js",
  example: `import { dispatch, query, spawnStateless, start } from "nact";

const prices = new Map([["tea", 3]]);
const shop = spawnStateless(start(), (item, context) => {
  if (prices.has(item)) dispatch(context.sender, prices.get(item));
});
query(shop, "coffee", 100).then(console.log);`,
  proof: "asks are answered",
  kinds: ["no-reply"],
  check: (facts) =>
    complaintsOf(facts, "no-reply", ({ receiver, tag, request, handler }) => ({
      message: `${receiver.name} handles ${tag} without replying, so the ${request} can only time out`,
      related: [...(handler ? [note(handler, `${tag} is handled here`)] : []), creation(receiver)],
    })),
};
