import { createHash } from "node:crypto";
import { version } from "../../support/version.js";
import { html, Markup } from "./markup.js";
import { STYLE } from "./style.js";

/** A page that needs nothing else. Its policy lets it load nothing, and run no script but its own. */
export function page(title: string, body: Markup, script?: string): string {
  const scripts = script ? `; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'` : "";
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'${scripts}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
${body}
<footer>actor-lint ${version()}</footer>
</main>
${script !== undefined && html`<script type="module">${new Markup(script)}</script>`}
</body>
</html>
`.text;
}
