export const STYLE = `
:root { color-scheme: light dark; --back: #fff; --panel: #f6f8fa; --text: #1c2430; --muted: #5b6675; --line: #d4dae2;
  --accent: #0b62d6; --error: #c62828; --warning: #9a6700; --note: #0b7285; --good: #1a7f37; --mark: #fff3c4; }
@media (prefers-color-scheme: dark) {
  :root { --back: #12161c; --panel: #1b212a; --text: #e3e8ef; --muted: #9aa6b5; --line: #364050;
    --accent: #6cb0ff; --error: #ff8585; --warning: #e3b341; --note: #5fd0e0; --good: #56d374; --mark: #463c12; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--back); color: var(--text); font: 15px/1.5 system-ui, sans-serif; }
main { max-width: 1180px; margin: 0 auto; padding: 16px 20px 40px; }
h1 { font-size: 1.6em; margin: .6em 0 .2em; }
h2 { font-size: 1.25em; margin: 1.8em 0 .6em; border-bottom: 1px solid var(--line); padding-bottom: .2em; }
h3 { font-size: 1.05em; margin: 0 0 .4em; }
h4 { font-size: .8em; margin: 0 0 .4em; color: var(--muted); text-transform: uppercase; letter-spacing: .04em; }
h1, h3, p, li, summary { overflow-wrap: anywhere; }
a { color: var(--accent); }
p { margin: .4em 0; }
code, .code { font: 13px/1.55 ui-monospace, Menlo, Consolas, monospace; }
footer, .muted { color: var(--muted); }
footer { margin-top: 3em; font-size: .85em; }
section.card, figure { border: 1px solid var(--line); border-radius: 8px; padding: 14px 16px; margin: 14px 0; }
.error { --level: var(--error); } .warning { --level: var(--warning); } .note { --level: var(--note); }
section.card.finding { border-left: 4px solid var(--level); }
.badge { font-size: .78em; font-weight: 600; padding: 1px 8px; border-radius: 10px; white-space: nowrap;
  border: 1px solid currentColor; color: var(--level, var(--muted)); vertical-align: 1px; }
.scroll { overflow: auto; }
table { border-collapse: collapse; margin: .5em 0; }
th, td { padding: 4px 10px; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
.number { text-align: right; font-variant-numeric: tabular-nums; } td.number { white-space: nowrap; }
caption { text-align: left; font-weight: 600; padding: .4em 0; }
ul.proved { margin: .4em 0; padding-left: 1.4em; } ul.proved li::marker { content: "✓  "; color: var(--good); }
.columns { display: flex; flex-wrap: wrap; gap: 12px 32px; } .columns > * { min-width: 0; max-width: 100%; }
.code { background: var(--panel); border-radius: 6px; padding: 6px 0; margin: .5em 0; overflow-x: auto; tab-size: 4; }
.code > div { white-space: pre; padding-right: 10px; min-width: max-content; }
.code > div::before { content: attr(data-line); display: inline-block; width: 3.5em; margin-right: 1em; text-align: right; color: var(--muted); }
.code > div.flagged, .code > div:target { background: var(--mark); }
mark { background: none; color: inherit; font-weight: 600; text-decoration: underline wavy var(--level, var(--error)); text-underline-offset: 3px; }
summary { cursor: pointer; font-weight: 600; margin: .4em 0; }
.picture { background: #fff; border-radius: 6px; overflow: auto; max-height: 85vh; }
.picture svg { display: block; } .picture.fit svg { max-width: 100%; height: auto; }
#fit:checked ~ .picture svg { max-width: 100%; height: auto; }
.controls { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; margin: .6em 0; } .controls[hidden] { display: none; }
.controls input { flex: 0 1 200px; }
button { font: inherit; padding: 2px 12px; color: inherit; background: var(--panel); border: 1px solid var(--line); border-radius: 6px; cursor: pointer; }
button:disabled { opacity: .45; cursor: default; }
.stage { display: flex; flex-wrap: wrap; gap: 16px; align-items: flex-start; }
.diagram { flex: 1 1 560px; min-width: 0; max-height: 520px; overflow: auto; border: 1px solid var(--line); border-radius: 6px; }
.diagram svg { display: block; } .diagram .heads { position: sticky; top: 0; min-width: 100%; background: var(--back); } .diagram:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
.diagram text { font: 12px system-ui, sans-serif; fill: var(--text); }
.diagram .heads text { font-weight: 600; } .diagram .heads rect { fill: var(--panel); stroke: var(--line); }
.lifeline { stroke: var(--line); stroke-width: 2; }
.step { cursor: pointer; --ink: var(--muted); } .step.send, .step.receive { --ink: var(--accent); } .step.fault { --ink: var(--error); }
.step .row { fill: transparent; } .step.current .row { fill: var(--mark); } .step.future { opacity: .25; }
.step path { fill: none; stroke: var(--ink); stroke-width: 1.6; } .step .solid { fill: var(--ink); stroke: none; }
.step.lost .shaft { stroke-dasharray: 4 3; } .step .loop { fill: var(--note); } .step .index { fill: var(--muted); }
.side { flex: 1 1 260px; max-width: 100%; min-width: 0; } .side:has(.mailboxes:empty) { display: none; }
@media (min-width: 900px) { .side { flex: 0 0 290px; } }
.mailboxes { max-height: 490px; overflow: auto; }
.mailboxes > div { padding: 4px 0; border-bottom: 1px solid var(--line); overflow-wrap: anywhere; }
.mailboxes b { margin-right: 8px; }
.letter { display: inline-block; margin: 1px 4px 1px 0; padding: 0 6px; border: 1px solid var(--accent); border-radius: 4px; font: 12px/1.6 ui-monospace, monospace; }
.bars { display: grid; grid-template-columns: max-content max-content minmax(120px, 1fr); gap: 1px 10px; align-items: center; font-size: 13px; }
.bars .first { margin-top: 7px; } .bar { display: flex; align-items: center; gap: 6px; white-space: nowrap; }
.bar i { height: 12px; min-width: 2px; border-radius: 2px; background: var(--series); }
.bar.marked i { background: repeating-linear-gradient(135deg, var(--series) 0 3px, transparent 3px 6px); }
figure { margin-inline: 0; } figcaption { font-weight: 600; }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(480px, 100%), 1fr)); gap: 0 16px; align-items: start; } .charts figure { overflow-x: auto; }
`;
