import type { Finding } from "../../rules/finding.js";
import { type Location, showLocation } from "../../support/location.js";
import type { Sources } from "../sources.js";
import { html, type Markup } from "./markup.js";

/** The source listings of a page, and the links into them. */
export class Listings {
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly sources: Sources,
    files: readonly string[],
  ) {
    for (const file of new Set(files)) this.numbers.set(file, this.numbers.size);
  }

  idOf({ file, line }: Location): string {
    return `f${this.numbers.get(file)}-${line}`;
  }

  link(location: Location): Markup {
    return html`<a href="#${this.idOf(location)}">${showLocation(location)}</a>`;
  }

  /** The place with a line or two around it. */
  excerpt({ file, line, column, endLine, endColumn }: Location): Markup {
    const lines = this.sources.lines(file);
    const first = Math.max(1, line - 2);
    const rows = lines.slice(first - 1, line + 1).map((text, index) => {
      if (first + index !== line) return html`<div data-line="${first + index}">${text}</div>`;
      const end = endLine === line ? endColumn - 1 : text.length;
      return html`<div data-line="${line}">${text.slice(0, column - 1)}<mark>${text.slice(column - 1, end)}</mark>${text.slice(end)}</div>`;
    });
    return lines[line - 1] ? html`<div class="code">${rows}</div>` : html``;
  }

  all(findings: readonly Finding[]): Markup[] {
    const flagged = new Set(findings.map(({ location }) => this.idOf(location)));
    const withFindings = new Set(findings.map(({ location }) => location.file));
    return [...this.numbers].map(([file, number]) => {
      const rows = this.sources.lines(file).map((text, index) => {
        const id = `f${number}-${index + 1}`;
        return html`<div id="${id}" data-line="${index + 1}"${flagged.has(id) && html` class="flagged"`}>${text}</div>`;
      });
      const open = withFindings.has(file) || this.numbers.size === 1;
      return html`<details${open && html` open`}><summary>${file}</summary><div class="code">${rows}</div></details>\n`;
    });
  }
}
