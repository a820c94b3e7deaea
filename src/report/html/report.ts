import { readFileSync } from "node:fs";
import type { EvidenceStep } from "../../model/traces.js";
import { certaintyOf, type Finding } from "../../rules/finding.js";
import { packageFile } from "../../support/package.js";
import { count } from "../../support/words.js";
import { adviceFor } from "../catalog.js";
import { actorGraph } from "../graph/actors.js";
import type { Report, SystemReport } from "../report.js";
import type { Sources } from "../sources.js";
import { proofsOf, summarize, uncheckedOf } from "../summary.js";
import { graphNotes, inlineSvg } from "./graph.js";
import { html, type Markup } from "./markup.js";
import { page } from "./page.js";
import { sequenceDiagram } from "./sequence.js";
import { Listings } from "./source.js";

/** A picture that is part of a page has less room than one on its own. */
const MAX_ACTORS = 20;
/** A larger picture scrolls, since it could not be read if it were shrunk to fit. */
const FITTING_ACTORS = 8;

export async function reportPage(report: Report, sources: Sources): Promise<string> {
  const { findings, systems, skipped } = report;
  const listings = new Listings(
    sources,
    [...systems, ...findings, ...skipped, ...findings.flatMap(({ evidence = [] }) => evidence)].map(
      ({ location }) => location.file,
    ),
  );
  const cards: Markup[] = [];
  for (const system of systems) {
    cards.push(
      await systemCard(
        system,
        findings.filter((finding) => finding.system === system.name),
        listings,
      ),
    );
  }
  const contents = findings.map(
    (
      { level, rule, verdict, likely, message, location },
      index,
    ) => html`<tr class="${level}"><td><span class="badge">${rule}</span></td>
<td>${certaintyOf({ verdict, likely })}</td><td><a href="#finding-${index + 1}">${message}</a></td><td class="muted">${location.file}:${location.line}</td></tr>`,
  );
  const skips = skipped.map(
    ({ reason, location }) =>
      html`<section class="card finding error"><h3>${reason}</h3>${listings.link(location)}${listings.excerpt(location)}</section>`,
  );
  const section = (title: string, parts: readonly Markup[]): Markup | false =>
    parts.length > 0 && html`<h2>${title}</h2>\n${parts}`;
  const body = html`<p>${summarize(report)}</p>
${findings.length > 1 && html`<div class="scroll"><table>${contents}</table></div>`}
${section(
  "Findings",
  findings.map((finding, index) => findingCard(finding, index, listings)),
)}
${section("Skipped", skips)}
${section("Systems", cards)}
${section("Source", listings.all(findings))}`;
  return page("actor-lint report", body, readFileSync(packageFile("dist/report/html/stepper.js"), "utf8"));
}

function findingCard(
  { rule, level, verdict, likely, message, location, related, trace, evidence = [] }: Finding,
  index: number,
  listings: Listings,
): Markup {
  const advice = adviceFor(rule, location);
  return html`<section class="card finding ${level}" id="finding-${index + 1}">
<h3><span class="badge">${level}: ${rule}</span> ${message} <span class="muted">(${certaintyOf({ verdict, likely })})</span></h3>
${listings.link(location)}${listings.excerpt(location)}
${related.map((place) => html`<p>${listings.link(place)}: ${place.message}</p>`)}
${advice && html`<p>To mend it, ${advice}.</p>`}
${trace.length > 0 && sequenceDiagram(trace, listings)}${evidence.length > 0 && evidenceList(evidence, listings)}
</section>\n`;
}

/** Evidence does not say what each mailbox holds, so there is no diagram to step through. */
function evidenceList(evidence: readonly EvidenceStep[], listings: Listings): Markup {
  const items = evidence.map(
    ({ actor, step, location }) => html`<li><b>${actor}</b> ${step} ${listings.link(location)}</li>`,
  );
  return html`<p>This path leads to it, but was not replayed:</p><ol class="evidence">${items}</ol>`;
}

async function systemCard(system: SystemReport, findings: readonly Finding[], listings: Listings): Promise<Markup> {
  const { name, states, complete, shortfall, assumptions, actors } = system;
  const graph = actorGraph(system, findings, MAX_ACTORS);
  const proofs = proofsOf(system);
  const rows = actors.map(
    ({ name, location, bound, peak }) => html`<tr><td><a href="#${listings.idOf(location)}">${name}</a></td>
<td class="number">${bound ?? "none proved"}</td><td class="number">${peak}</td></tr>`,
  );
  return html`<section class="card system">
<h3>${name} <span class="muted">${count(states, "state")}</span> ${!complete && html`<span class="badge warning">unfinished</span>`}</h3>
${shortfall && html`<p>${shortfall}</p>`}${uncheckedOf(system).map((line) => html`<p>Unchecked: ${line}</p>`)}${assumptions.map(({ message }) => html`<p>Assumed: ${message}</p>`)}
<div class="columns">
<div><h4>Proved</h4>${proofs.length > 0 ? html`<ul class="proved">${proofs.map((proof) => html`<li>${proof}</li>`)}</ul>` : "Nothing."}</div>
${rows.length > 0 && html`<div class="scroll" style="max-height: 320px"><h4>Mailboxes</h4><table class="bounds"><tr><th>actor</th><th class="number">bound</th><th class="number">peak in a run</th></tr>${rows}</table></div>`}
<div><h4>Who sends what to whom</h4>${graph.summarized && graphNotes({ ...graph, notes: graph.notes.slice(-1) })}<div class="picture${graph.nodes.length <= FITTING_ACTORS && " fit"}">${await inlineSvg(graph)}</div></div>
</div>
</section>\n`;
}
