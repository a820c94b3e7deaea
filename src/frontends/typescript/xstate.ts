/** Answers the model of XState from the source of one unit. */
import { ts } from "ts-morph";
import type { Site, Value } from "../../eval/heap/heap.js";
import type { Runtime } from "../../eval/heap/runtime.js";
import type { Type } from "../../eval/heap/types.js";
import type { DeclaredTypes, XStateHost } from "../../libraries/xstate/host.js";
import { remember } from "../../support/collections.js";
import { type Location, spanKey } from "../../support/location.js";
import { linesOf } from "../../support/source.js";
import type { ProjectHost } from "./host.js";
import { type Use, unwrap } from "./lower/context.js";
import { MachineAnnotations } from "./types/machines.js";

/** The definition that a system is there for has been evaluated. */
export class Reached {
  constructor(readonly definition: Value) {}
}

/** A system that was to be closed is not. */
export class NotClosed {}

export class XStateSource implements XStateHost {
  readonly types: DeclaredTypes;
  private readonly versions = new Map<string, boolean>();
  private provided: Set<string> | undefined;

  constructor(private readonly host: ProjectHost) {
    this.types = new MachineAnnotations(host.declarations);
  }

  get reachesChildren(): boolean {
    return this.host.purpose.reachesChildren === true;
  }

  usesVersion4(file: string): boolean {
    return remember(this.versions, file, () =>
      /^[\^~=v]*[0-4](\.[^|]*)?$/.test(this.host.project.dependency(file, "xstate") ?? ""),
    );
  }

  isProvidedLater(section: string, name: string): boolean {
    if (this.host.purpose.isScript) return false;
    const program = this.host.files.filter((file) => !this.host.tests.has(file));
    this.provided ??= new Set(
      program.flatMap((file) => this.host.project.lowered(file)?.uses.flatMap(providedBy) ?? []),
    );
    return this.provided.has(`${section} ${name}`);
  }

  registersElsewhere(systemId: string, { file: own, line, endLine }: Location): boolean {
    if (this.host.purpose.isChild) return true;
    const registers = (text: string): boolean =>
      /\bsystemId\b/.test(text) && ["'", '"', "`"].some((quote) => text.includes(quote + systemId + quote));
    return this.host.files.some((file) =>
      linesOf(this.host.project.textOf(file)).some(
        (text, index) => (file !== own || index + 1 < line || index >= endLine) && registers(text),
      ),
    );
  }

  isSent(event: string, machineFile: string): boolean {
    return this.host.callers.senders(event, machineFile).length > 0;
  }

  isMadeByActors(event: string, machineFile: string): boolean {
    return this.host.callers.isMadeByActors(event, machineFile);
  }

  event(runtime: Runtime, type: Type, event: string, machineFile: string): Value {
    return this.host.inputs.some(runtime, type, this.host.callers.senders(event, machineFile), event);
  }

  defined(definition: Value, site: Site): void {
    const place = spanKey(site.span);
    if (this.host.purpose.wanted === place) throw new Reached(definition);
    this.host.definitions.set(place, definition);
  }

  skip(reason: string, location: Location, definition: Location): void {
    remember(this.host.skipped, spanKey(definition), () => ({ reason, location, part: true }));
  }

  opened(): void {
    if (this.host.purpose.mustBeClosed) throw new NotClosed();
  }
}

/** The sections and names in the argument of a `provide`. */
function providedBy({ node, name }: Use): string[] {
  const propertiesOf = (expression: ts.Expression | undefined): readonly ts.ObjectLiteralElementLike[] => {
    const inner = expression && unwrap(expression);
    return inner && ts.isObjectLiteralExpression(inner) ? inner.properties : [];
  };
  const textOf = ({ name: key }: ts.ObjectLiteralElementLike): string => (key && "text" in key ? key.text : "");
  if (name !== "provide" || !ts.isCallExpression(node)) return [];
  return propertiesOf(node.arguments[0]).flatMap((section) =>
    propertiesOf(ts.isPropertyAssignment(section) ? section.initializer : undefined).map(
      (entry) => `${textOf(section)} ${textOf(entry)}`,
    ),
  );
}
