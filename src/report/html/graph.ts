import { toSvg } from "../graph/dot.js";
import type { Graph } from "../graph/model.js";
import { html, Markup } from "./markup.js";
import { page } from "./page.js";

const TITLES: Readonly<Record<Graph["view"], string>> = { states: "States", actors: "Actors", protocol: "Protocol" };

/** The graph as an SVG element for a page. Graphviz has escaped its labels. */
export async function inlineSvg(graph: Graph): Promise<Markup> {
  const svg = await toSvg(graph, false);
  // Graphviz numbers ids afresh in every picture, and makes a tooltip of each node's internal name.
  return new Markup(svg.slice(svg.indexOf("<svg")).replace(/<!--.*?-->|<title>.*?<\/title>|(?<=<g) id="\w+"/gs, ""));
}

export function graphNotes({ notes }: Graph): Markup[] {
  return notes.map((note) => html`<p class="muted">${note}</p>`);
}

export async function graphPage(graph: Graph): Promise<string> {
  const body = html`${graphNotes(graph)}
<input type="checkbox" id="fit" checked> <label for="fit">Fit to the window</label>
<div class="picture">${await inlineSvg(graph)}</div>`;
  return page(`${TITLES[graph.view]} of ${graph.name}`, body);
}
