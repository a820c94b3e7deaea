import { remember } from "../support/collections.js";
import { readSource } from "../support/files.js";
import { linesOf, type Source } from "../support/source.js";

/** The text of the files that a report names: as given, or else as on disk, or else empty. */
export class Sources {
  private readonly texts: Map<string, string>;
  private readonly split = new Map<string, string[]>();

  constructor(given: readonly Source[] = []) {
    this.texts = new Map(
      given
        .flatMap((source) => [source, source.properties ?? []].flat())
        .map(({ file, text }) => [file, text.replace(/^\uFEFF/, "")]),
    );
  }

  text(file: string): string {
    return remember(this.texts, file, () => {
      try {
        return readSource(file).text;
      } catch {
        return "";
      }
    });
  }

  lines(file: string): readonly string[] {
    return remember(this.split, file, () => linesOf(this.text(file).replace(/(\r\n|\r|\n)$/, "")));
  }
}
