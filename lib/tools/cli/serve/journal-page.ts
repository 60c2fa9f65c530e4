// The journal's live page.
import { createHash } from 'node:crypto'
import { SCRIPT } from './journal-script.js'

const STYLE = `
:root { color-scheme: light dark }
:root { --line: #8884; --red: light-dark(#b3261e, #ff8a80); --dim: light-dark(#5b6069, #a3a9b3) }
* { box-sizing: border-box }
[hidden] { display: none !important }
body { margin: 0; height: 100vh; display: grid; grid-template-rows: auto minmax(0, 1fr); font: 14px/1.5 system-ui }
header { display: flex; flex-wrap: wrap; gap: 8px 20px; align-items: center; padding: 12px 16px }
h1, h2, h3 { margin: 0; font-size: 17px }
h3 { margin-top: 16px; font-size: 14px }
#summary { margin-right: auto }
#unmatched, #offline, .failed { color: var(--red); font-weight: 600 }
button, #save, #search { padding: 4px 12px; border: 1px solid var(--line); border-radius: 6px; font: inherit }
button { cursor: pointer }
#search { width: 260px }
#save { display: inline-block; background: #1a5fd0; color: white; text-decoration: none }
main { display: grid; grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); border-top: 1px solid var(--line) }
section { overflow: auto }
#detail { padding: 12px 16px; border-left: 1px solid var(--line) }
table { width: 100%; border-collapse: collapse }
th, td { padding: 6px 12px; border-bottom: 1px solid var(--line); text-align: left; white-space: nowrap }
th, .hint, td:first-child, td:last-child { color: var(--dim) }
td:nth-child(3) { width: 100%; max-width: 0; overflow: hidden; text-overflow: ellipsis }
td:nth-child(3), pre, code { font-family: ui-monospace, monospace; font-size: 13px }
tbody tr { cursor: pointer }
tr[aria-current] { outline: 2px solid #1a5fd0; outline-offset: -2px }
.unmatched { background: #e5393522; box-shadow: inset 4px 0 var(--red) }
.unmatched span, .stubbed span { padding: 2px 8px; border-radius: 10px; color: white; font-weight: 600 }
.unmatched span { background: #b3261e }
.stubbed span { background: #6b3fb5 }
.running td:nth-child(4) { color: var(--dim); font-style: italic }
#problem { border-left: 4px solid var(--red) }
#notes { border-left: 4px solid #b7791f }
.only-unmatched tbody tr:not(.unmatched) { display: none }
pre { margin: 6px 0; padding: 10px; border-radius: 6px; background: #8881; white-space: pre-wrap }
h2, pre { overflow-wrap: anywhere }
#empty { padding: 0 16px }
@media (max-width: 800px) { main { grid-template: 1fr 1fr / minmax(0, 1fr) } }
`

export const JOURNAL_PAGE = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Journal</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<header>
  <h1>Journal</h1>
  <span id="total"></span>
  <span id="summary" role="status"><span id="unmatched"></span></span>
  <span id="offline" hidden>The server does not answer</span>
  <input id="search" type="search" aria-label="Search" placeholder="Search URLs and bodies">
  <label><input id="only" type="checkbox" autocomplete="off"> Only unmatched</label>
  <button id="clear">Clear</button>
</header>
<main>
  <section>
    <table>
      <thead><tr><th>Time<th>Method<th>URL<th>Status<th>Template<th>ms</thead>
      <tbody id="rows"></tbody>
    </table>
    <p id="empty" class="hint" hidden>No requests yet. They appear here as they arrive.</p>
  </section>
  <section id="detail">
    <p id="choose" class="hint">Choose a request to see it and its response.</p>
    <div id="entry" hidden>
      <h2 id="line"></h2>
      <pre id="problem"></pre>
      <pre id="notes"></pre>
      <p><button id="copy"></button> <a id="save">Save the body</a></p>
      <pre id="curl"></pre>
      <h3>Request</h3>
      <pre id="headers"></pre>
      <pre id="body"></pre>
      <h3 id="status"></h3>
      <pre id="response-headers"></pre>
      <pre id="response-body"></pre>
      <div id="sample">
        <p class="hint">
          Put the saved body in <code>samples/</code>, beside your templates' folder. With this in a template's front
          matter, <code>check</code> finds misspelt fields:
        </p>
        <pre id="expects"></pre>
      </div>
    </div>
  </section>
</main>
<script type="module">${SCRIPT}</script>
</html>
`

export const JOURNAL_PAGE_POLICY = [
  "default-src 'none'",
  `script-src ${hashOf(SCRIPT)}`,
  `style-src ${hashOf(STYLE)}`,
  "connect-src 'self'",
  'img-src data:',
  "frame-ancestors 'none'"
].join('; ')

function hashOf (source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`
}
