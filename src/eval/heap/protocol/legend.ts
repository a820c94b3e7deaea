/** A protocol as the searches of λα see it: a program with a place for each kind of actor and of message. */
import { Builder, literal } from "../../../ir/builder.js";
import type { System } from "../../../search/system.js";
import { systemOf } from "../../../search/system.js";
import { remember } from "../../../support/collections.js";
import { present } from "../../../support/errors.js";
import { startOfFile } from "../../../support/location.js";
import type { ActorSite, Operation, Routine, Template } from "../../isolated/code.js";
import type { Alarm } from "../observations.js";
import type { Kind } from "./forms.js";
import { ProtocolMachine } from "./machine.js";
import type { Protocol } from "./protocol.js";
import type { Letter, Option } from "./scripts.js";

/** What a witness must know of a turn that does not begin with a message. */
export type Cue = Pick<Option, "tag" | "inputs"> & { readonly task: "start" | "outside" | "receive" };

/** The places of the searches, each made for one object of the protocol. Alarms there differ only by their spans. */
export class Legend {
  readonly system: System;
  readonly kinds = new Map<ActorSite, Kind>();
  readonly letters = new Map<Operation, Letter>();
  readonly cues = new Map<Operation, Cue>();
  readonly alarms = new Map<string, Alarm>();
  readonly template: Template;
  readonly handler: Routine;
  readonly operation: Operation;
  private readonly sites = new Map<Kind, ActorSite>();
  private readonly operations = new Map<object, Operation>();
  private ids = 100;

  constructor(readonly protocol: Protocol) {
    const { name, location } = protocol.system;
    const builder = new Builder();
    const main = builder.procedure(name, location, []);
    const procedure = builder.procedure(name, location, []);
    main.body = procedure.body = builder.block(() =>
      builder.return(builder.compute({ kind: "copy" }, [literal({ kind: "void" })], location)),
    );
    builder.behavior(name, location, [], new Map()).handlers.push({ tag: "", procedure });
    const program = builder.finish({ name, location, main, semantics: { interleaving: "send" } });
    const system = systemOf(program, { order: "fifo", lossy: false, duplicating: false });
    this.system = { ...system, machineFor: (options) => new ProtocolMachine(options, this) };
    this.template = present(system.code.templates[0]);
    this.handler = present(this.template.routines[0]);
    this.operation = present(system.code.operations[0]);
  }

  siteOf(kind: Kind): ActorSite {
    return remember(this.sites, kind, () => {
      const site = { id: this.ids++, span: kind.site.span, name: kind.name, declaredBound: undefined };
      this.kinds.set(site, kind);
      return site;
    });
  }

  operationOf<T extends object>(meanings: Map<Operation, T>, key: object, meaning: T): Operation {
    return remember(this.operations, key, () => {
      const operation = { ...this.operation, id: this.ids, span: startOfFile(`${this.ids++}`) };
      meanings.set(operation, meaning);
      return operation;
    });
  }
}
