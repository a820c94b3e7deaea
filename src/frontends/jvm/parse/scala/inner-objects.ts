/** An object in a class or in a block exists once for each instance or call, as a lazy value does. */
import type { ClassSyntax, Member } from "../../../../ir/jvm/syntax.js";

/** One that only names something, or holds classes or extractors, has to stay known without running anything. */
function isInstanceLike(
  { form, name, modifiers, members, parents }: ClassSyntax,
  siblings: readonly Member[],
): boolean {
  const isStatic = (member: Member): boolean =>
    member.kind === "class" || member.kind === "alias" || ("name" in member && member.name.startsWith("unapply"));
  return (
    form === "object" &&
    !modifiers.includes("case") &&
    members.length > 0 &&
    !members.some(isStatic) &&
    !parents.some(({ type }) => type.path.at(-1) === "Enumeration") &&
    !siblings.some((other) => other.kind === "class" && other.form !== "object" && other.name === name)
  );
}

export function withObjectsAsValues(members: readonly Member[]): Member[] {
  return members.flatMap((member): Member[] => {
    if (member.kind !== "class" || !isInstanceLike(member, members)) return [member];
    const { name, span, nameSpan, modifiers } = member;
    const type = { path: [name], args: [] };
    const value = { kind: "new", span: nameSpan, parent: { type, args: [] } } as const;
    return [
      { ...member, form: "class", modifiers: ["final"] },
      { kind: "variable", name, span, nameSpan, modifiers: [...modifiers, "lazy"], isMutable: false, type, value },
    ];
  });
}
