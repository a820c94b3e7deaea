/** Why the program may not be able to make the run of a witness, in the same words for every language. */
export const WITHOUT_PARENT = "it was shown only without the parent that starts this actor";
export const ONLY_IN_TEST = "only a test was seen to lead to it";
