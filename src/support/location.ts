/** A stretch of a source file. Lines and columns count from 1, columns in UTF-16 units, and the end is exclusive. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface RelatedLocation extends Location {
  readonly message: string;
}

export function startOfFile(file: string): Location {
  return { file, line: 1, column: 1, endLine: 1, endColumn: 1 };
}

export function showLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

/** Equal for equal locations. */
export function spanKey({ file, line, column, endLine, endColumn }: Location): string {
  return `${line}:${column}-${endLine}:${endColumn} ${file}`;
}

/** Orders by code unit and not by locale, so that reports are the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function compareLocations(a: Location, b: Location): number {
  return compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
}

export function contains(outer: Location, inner: Location): boolean {
  return (
    outer.file === inner.file &&
    compareLocations(outer, inner) <= 0 &&
    (outer.endLine - inner.endLine || outer.endColumn - inner.endColumn) >= 0
  );
}
