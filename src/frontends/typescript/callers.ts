/** Finds where the program itself sends an event to a machine, starts one, or calls a function that defines one. */
import { ts } from "ts-morph";
import { remember } from "../../support/collections.js";
import type { ProjectHost } from "./host.js";
import { unwrap } from "./lower/context.js";
import { keysIn } from "./types/algebra.js";
import { initializerOf } from "./types/annotations.js";
import { textOf } from "./types/names.js";
import { typeOfExpression } from "./types/values.js";

/** The expression that one place gives for a value, or nothing if it leaves the value out. */
export type ArgumentNode = ts.Node | undefined;

const MAY_SEND = /\bsend\s*(\?\.)?\(\s*\{/;
/** The exports of XState and of its bindings that start a machine as a root. */
const STARTS_ROOT = /^(createActor|interpret|useMachine|useActor|useActorRef|createActorContext)$/;

type Events = Map<string, ts.ObjectLiteralExpression[]>;

export class Callers {
  private sent: Events | undefined;
  private made: Events | undefined;
  private readonly starts = new Map<ts.Node, ArgumentNode[]>();
  private readonly mentions = new Map<ts.Node, ts.Node[]>();

  constructor(private readonly host: Pick<ProjectHost, "project" | "declarations" | "modules" | "files" | "tests">) {}

  /** The literals of that event which the other files of the program pass to a `send`. */
  senders(type: string, machineFile: string): ts.ObjectLiteralExpression[] {
    this.sent ??= this.events(
      this.sourcesWith((text) => MAY_SEND.test(text)),
      isSent,
    );
    return (this.sent.get(type) ?? []).filter((node) => node.getSourceFile().fileName !== machineFile);
  }

  /** Whether the other files of actor code have a literal of that event. */
  isMadeByActors(type: string, machineFile: string): boolean {
    const { files, tests, project } = this.host;
    this.made ??= this.events(
      files.flatMap((file) => (!tests.has(file) && project.syntaxOf(file)) || []),
      () => true,
    );
    return this.made.get(type)?.some((node) => node.getSourceFile().fileName !== machineFile) === true;
  }

  private events(sources: readonly ts.SourceFile[], isWanted: (node: ts.Node) => boolean): Events {
    const events: Events = new Map();
    eachNode(sources, (node) => {
      if (!ts.isObjectLiteralExpression(node) || !isWanted(node)) return;
      const tag = initializerOf(node, "type");
      for (const type of (tag && keysIn(typeOfExpression(this.host.declarations.reader, tag, "outermost"))) || [])
        remember(events, type, () => []).push(node);
    });
    return events;
  }

  /** The input at each place that starts this `createMachine` or `provide` as a root. */
  inputs(definition: ts.Node): ArgumentNode[] {
    const { files, tests, project, modules, declarations } = this.host;
    const isIt = (argument: ts.Expression): boolean => {
      const inner = unwrap(argument);
      const named = ts.isCallExpression(inner) ? inner.expression : inner;
      const [found] = declarations.reader.names.find(named, "value");
      // What a provide holds is no root.
      const holder = ts.findAncestor(definition.parent, (node) => node === found || ts.isPropertyAssignment(node));
      return inner === definition || (found !== undefined && holder === found);
    };
    return remember(this.starts, definition, () => {
      const { parent } = definition.parent;
      if (ts.isJsxAttribute(parent)) return [inputIn(attributeOf(parent.parent, "options"), parent)];
      const uses = files.flatMap((file) => (tests.has(file) ? [] : (project.lowered(file)?.uses ?? [])));
      return uses.flatMap(({ node, span, imported }) => {
        const [logic, options] = ts.isCallExpression(node) ? node.arguments : [];
        const origin = imported && modules.libraryExport(span.file, imported);
        return origin && STARTS_ROOT.test(origin.name) && logic && isIt(logic) ? [inputIn(options, node)] : [];
      });
    });
  }

  /**
   * The argument at each place that calls this function, constructs this class or renders this component. A place that
   * only hands it on stands for the calls which that leads to.
   */
  arguments(code: ts.Node, index: number): ArgumentNode[] {
    return remember(this.mentions, code, () => this.mentionsOf(code)).map((name) => {
      const { parent } = name;
      if (ts.isJsxOpeningLikeElement(parent)) return parent.attributes;
      if (!(ts.isCallExpression(parent) || ts.isNewExpression(parent)) || parent.expression !== name) return name;
      const given = parent.arguments?.slice(0, index + 1) ?? [];
      return given.find(ts.isSpreadElement) ?? given[index];
    });
  }

  /** Nothing if the program never calls it by name: it is then for others to call. */
  private mentionsOf(code: ts.Node): ts.Node[] {
    const declaration = ts.isVariableDeclaration(code.parent) ? code.parent : code;
    const { name: own } = declaration as ts.NamedDeclaration;
    const text = textOf(own);
    const [calls, others]: [ts.Node[], ts.Node[]] = [[], []];
    eachNode(text === undefined ? [] : this.sourcesWith((source) => source.includes(text)), (node) => {
      if (!ts.isIdentifier(node) || node.text !== text || node === own) return;
      const { parent } = node;
      if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent))
        return void (parent.propertyName === node && others.push(node));
      const name = ts.isPropertyAccessExpression(parent) && parent.name === node ? parent : node;
      const isNoUse = ts.isJsxClosingElement(name.parent) || ts.findAncestor(name, ts.isTypeNode) !== undefined;
      if (isNoUse || !this.host.declarations.reader.names.find(name, "value").includes(declaration)) return;
      const isCallee = (name.parent as ts.CallExpression).expression === name && ts.isCallOrNewExpression(name.parent);
      (isCallee || ts.isJsxOpeningLikeElement(name.parent) ? calls : others).push(name);
    });
    const isCalled = calls.some((call) => !ts.findAncestor(call, (node) => node === code));
    return isCalled ? [...calls, ...others] : [];
  }

  private sourcesWith(test: (text: string) => boolean): ts.SourceFile[] {
    const { project, tests } = this.host;
    return project.sources.flatMap(
      ({ file, text }) => (!tests.has(file) && test(text) && project.syntaxIfSound(file)) || [],
    );
  }
}

function eachNode(sources: readonly ts.Node[], visit: (node: ts.Node) => void): void {
  const walk = (node: ts.Node): void => {
    visit(node);
    ts.forEachChild(node, walk);
  };
  for (const source of sources) walk(source);
}

function isSent(event: ts.Node): boolean {
  const call = ts.findAncestor(event.parent, (node) => !ts.isExpression(node) || unwrap(node) === node);
  if (!call || !ts.isCallExpression(call) || !call.arguments[0] || unwrap(call.arguments[0]) !== event) return false;
  const callee = unwrap(call.expression);
  return textOf(ts.isPropertyAccessExpression(callee) ? callee.name : callee) === "send";
}

/** Options that are no literal with an input may have one from anywhere, for which `start` stands. */
function inputIn(options: ArgumentNode, start: ts.Node): ArgumentNode {
  const literal = options && ts.isExpression(options) ? unwrap(options) : undefined;
  return (literal && ts.isObjectLiteralExpression(literal) ? initializerOf(literal, "input") : literal) ?? start;
}

/** The value of an attribute. One that has none stands for `true`, and is given as it is. */
export function attributeOf({ properties }: ts.JsxAttributes, key: string): ArgumentNode {
  const found = properties.findLast((one) => ts.isJsxSpreadAttribute(one) || textOf(one.name) === key);
  const value = found && ts.isJsxAttribute(found) ? found.initializer : undefined;
  return (value && ts.isJsxExpression(value) ? value.expression : value) ?? found;
}
