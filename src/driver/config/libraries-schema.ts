import { LIBRARY_SCHEMA } from "../../libraries/classes/library.js";

export const LIBRARIES_SCHEMA = {
  description: "Actor libraries and in-house base classes that are not built in.",
  type: "array",
  items: LIBRARY_SCHEMA,
};
