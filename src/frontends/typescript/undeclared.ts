/** Names and members that the program uses and does not declare. Code that is not read may supply them. */
import { ts } from "ts-morph";
import { isStrict } from "./lower/bindings.js";
import { requiredBy } from "./lower/context.js";
import { isStyleSheet } from "./lower/module.js";
import type { Project } from "./project.js";

/** Whether the text tests for a global, assigns it, or lists it in a comment for linters. */
function vouchesFor(text: string, name: string): boolean {
  const word = `${name.replaceAll("$", "\\$")}(?![\\w$])`;
  const forms = [
    `typeof\\W+${word}`,
    `\\b(global|globalThis|window|self)\\.${word}`,
    `/\\*\\s*globals?\\s([^*]*\\W)?${word}`,
  ];
  return new RegExp(forms.join("|")).test(text);
}

/** Whether code that is not strict creates it by assigning it. */
function isAssignedLoosely(source: ts.SourceFile | undefined, name: string): boolean {
  const assigns = (node: ts.Node): boolean =>
    (ts.isBinaryExpression(node) &&
      node.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      node.left.getText() === name &&
      !isStrict(node)) ||
    ((ts.isForInStatement(node) || ts.isForOfStatement(node)) && node.initializer.getText() === name) ||
    ts.forEachChild(node, assigns) === true;
  return source?.text.includes(name) === true && assigns(source);
}

/** The compiler checks the names of TypeScript. In JavaScript, one that nothing vouches for may be a slip. */
export function mayBeMissing(project: Project, files: readonly string[], file: string, name: string): boolean {
  if (/\.[cm]?tsx?$/.test(file) || !files.includes(file)) return false;
  // To define globals is what a module that exports nothing may be there for.
  if (importedForEffect(project, files).some((text) => text === undefined || vouchesFor(text, name))) return false;
  return !files.some((one) => vouchesFor(project.textOf(one), name) || isAssignedLoosely(project.syntaxOf(one), name));
}

/** The texts of the modules that these import only for their effects. That of a package is not known. */
export function importedForEffect(project: Project, files: readonly string[]): (string | undefined)[] {
  return files.flatMap((file) =>
    (project.syntaxOf(file)?.statements ?? []).flatMap((node) => {
      const from = ts.isImportDeclaration(node) && !node.importClause ? node.moduleSpecifier : undefined;
      const specifier =
        from && ts.isStringLiteral(from)
          ? from.text
          : ts.isExpressionStatement(node)
            ? requiredBy(node.expression)
            : undefined;
      if (specifier === undefined || isStyleSheet(specifier)) return [];
      const found = project.resolve(file, specifier);
      return [found && project.textOf(found)];
    }),
  );
}
