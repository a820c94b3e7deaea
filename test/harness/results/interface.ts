/** What a user's scripts can depend on: the flags of a command, and the fields of its JSON. */

/** Each spelling of each flag in a help text, as `--flag`, or `--flag=` if it takes a value, and `--flag=choice`. */
export function flagsIn(help: string): string[] {
  return help
    .split(/\n(?= {2}-)/)
    .slice(1)
    .flatMap((entry) => {
      const [, names, value] = /^ {2}((?:-\w, )?--[\w-]+)( <)?/.exec(entry);
      const choices = /\(choices:([^)]*?)(?:default:|\))/.exec(entry)?.[1].match(/[\w-]+/g) ?? [];
      const endings = value ? ["=", ...choices.map((choice) => `=${choice}`)] : [""];
      return names.split(", ").flatMap((name) => endings.map((ending) => name + ending));
    });
}

/** The path and the type of each field, as `.findings[].location.line number`. */
export function fieldsIn(value: unknown, at = ""): string[] {
  if (value === null) return [];
  if (typeof value !== "object") return [`${at} ${typeof value}`];
  const inner = Object.entries(value).flatMap(([key, one]) =>
    fieldsIn(one, at + (Array.isArray(value) ? "[]" : `.${key}`)),
  );
  return [...new Set(inner)];
}
