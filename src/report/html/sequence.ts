/** A trace as a sequence diagram. The page's script steps through it by the data on each step. */

import type { TraceStep } from "../../model/traces.js";
import { count } from "../../support/words.js";
import { printable, widthOf } from "../terminal.js";
import { html, type Markup } from "./markup.js";
import type { Listings } from "./source.js";

const ROW = 30;
const HEAD = 36;
const LEFT = 14;
/** An estimate for the diagram's font, on the wide side. */
const LETTER = 7;
/** Of a longer trace, the earlier steps are not drawn. They still count for the mailboxes. */
const MAX_DRAWN = 400;

export function sequenceDiagram(trace: readonly TraceStep[], listings: Listings): Markup {
  const skipped = Math.max(0, trace.length - MAX_DRAWN);
  const drawn = trace.slice(skipped);
  const actors = [
    ...new Set(drawn.flatMap(({ actor, receiver }) => (receiver === undefined ? [actor] : [actor, receiver]))),
  ];
  const widest = (texts: readonly string[]): number =>
    LETTER * Math.max(...texts.map((text) => widthOf(printable(text))));
  const column = Math.max(76, widest(actors) + 24);
  const xOf = (actor: string): number => LEFT + column * (actors.indexOf(actor) + 0.5);
  const textX = LEFT + column * actors.length + 40;
  const width = textX + widest(drawn.map(({ actor, step }) => `${actor} ${step}`)) + 16;
  const height = ROW * drawn.length + 8;

  const steps = trace.map((step, index) => {
    const { actor, kind, message, receiver, lost, sentAt, duplicated, ends, repeats, location } = step;
    const data = Object.entries({
      actor,
      kind,
      message,
      receiver,
      lost,
      "sent-at": sentAt,
      duplicated,
      ends,
      line: listings.idOf(location),
    });
    const attributes = data.map(([key, value]) => value !== undefined && html` data-${key}="${String(value)}"`);
    if (index < skipped) return html`<g class="step"${attributes}></g>`;
    const top = ROW * (index - skipped);
    const y = top + ROW / 2;
    const fails = ends && kind !== "stop";
    return html`<g class="step ${kind}${fails && " fault"}${lost && " lost"}" data-x="${xOf(actor)}"${attributes}>
<rect class="row" y="${top}" width="100%" height="${ROW}"/>${repeats && html`<rect class="loop" y="${top}" width="4" height="${ROW}"/>`}
${receiver === undefined ? mark(step, xOf(actor), y) : arrow(xOf(actor), xOf(receiver), y, lost === true)}
<text class="index" x="${textX - 8}" y="${y + 4}" text-anchor="end">${index + 1}</text><text x="${textX}" y="${y + 4}">${printable(`${actor} ${step.step}`)}</text></g>`;
  });
  const heads = actors.map(
    (actor) => html`<rect x="${xOf(actor) - column / 2 + 4}" y="6" width="${column - 8}" height="24" rx="5"/>
<text x="${xOf(actor)}" y="22" text-anchor="middle">${printable(actor)}</text>`,
  );
  const lifelines = actors.map(
    (actor) => html`<line class="lifeline" x1="${xOf(actor)}" x2="${xOf(actor)}" y2="${height}"/>`,
  );
  const loop = trace.findIndex(({ repeats }) => repeats) + 1;

  return html`<div class="trace" data-skipped="${skipped}">
<div class="controls" hidden>
<button type="button" data-go="first">Start</button><button type="button" data-go="back">Back</button>
<button type="button" data-go="next">Next</button><button type="button" data-go="last">End</button>
<input type="range" min="${skipped}" max="${trace.length}" aria-label="Step"><output aria-live="polite"></output>
</div>
${skipped > 0 && html`<p class="muted">Not drawn: the first ${count(skipped, "step")}.</p>`}
<div class="stage">
<div class="diagram" tabindex="0" role="group" aria-label="Sequence diagram">
<svg class="heads" width="${width}" height="${HEAD}">${heads}</svg>
<svg width="${width}" height="${height}" style="min-width: 100%">${lifelines}${steps}</svg>
</div>
<div class="side"><h4>Mailboxes, front first</h4><div class="mailboxes"></div></div>
</div>
<div class="code here" hidden><div></div></div>
${loop > 0 && html`<p class="muted">The steps from ${loop} on, marked at the left, can repeat for ever.</p>`}
</div>`;
}

function cross(x: number, y: number): Markup {
  return html`<path d="M${x - 6} ${y - 6}l12 12m0 -12l-12 12"/>`;
}

function mark({ kind, ends }: TraceStep, x: number, y: number): Markup {
  if (ends) return cross(x, y);
  return kind === "receive"
    ? html`<rect class="solid" x="${x - 5}" y="${y - 10}" width="10" height="20" rx="2"/>`
    : html`<circle class="solid" cx="${x}" cy="${y}" r="4"/>`;
}

/** A lost message gets only part of the way. */
function arrow(from: number, to: number, y: number, lost: boolean): Markup {
  const toSelf = from === to;
  const end = lost ? (toSelf ? from + 26 : from + (to - from) * 0.65) : to;
  const loopsBack = toSelf && !lost;
  const shaft = loopsBack ? html`M${from} ${y - 7}h26v14h-20` : html`M${from} ${y}H${end}`;
  const back = to > from ? -9 : 9;
  const head = lost ? cross(end, y) : html`<path class="solid" d="M${end} ${loopsBack ? y + 7 : y}l${back} -4.5v9z"/>`;
  return html`<circle class="solid" cx="${from}" cy="${loopsBack ? y - 7 : y}" r="3"/><path class="shaft" d="${shaft}"/>${head}`;
}
