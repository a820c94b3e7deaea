/** Lints small TypeScript programs. */
import { lintSources } from "../../src/index.js";

export const XSTATE =
  'import { assign, createActor, createMachine, fromCallback, sendParent, sendTo, setup } from "xstate";\n';
export const NACT = 'import { dispatch, query, spawn, spawnStateless, start, stop } from "nact";\n';

export const lintText = (text: string, options = {}) => lintSources([{ file: "a.ts", text }], options);
export const brief = ({ findings }) =>
  findings.map(({ verdict, rule, location }) => `${verdict} ${rule} ${location.line}`);
export const assumed = ({ systems }) =>
  systems.flatMap(({ assumptions }) => assumptions.map(({ message }) => message)).join("\n");
export const throwing = (setUp: string, condition: string) =>
  `${NACT}${setUp}\ndispatch(spawnStateless(start(), () => { if (${condition}) throw new Error("no"); }), "go");`;
