// The journal's live page. What a client sent reaches it only through `textContent`.
import { createHash } from 'node:crypto'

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
button, #save { padding: 4px 12px; border: 1px solid var(--line); border-radius: 6px; font: inherit; cursor: pointer }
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
.unmatched span { padding: 2px 8px; border-radius: 10px; background: #b3261e; color: white; font-weight: 600 }
.only-unmatched tbody tr:not(.unmatched) { display: none }
pre { margin: 6px 0; padding: 10px; border-radius: 6px; background: #8881; white-space: pre-wrap }
h2, pre { overflow-wrap: anywhere }
#empty { padding: 0 16px }
@media (max-width: 800px) { main { grid-template: 1fr 1fr / minmax(0, 1fr) } }
`

const SCRIPT = String.raw`
const POLL_MS = 1000
const MAX_SHOWN = 100000
const base = location.pathname.replace(/\/$/, '')
const byId = (id) => document.getElementById(id)
const shownRows = new Map()
let selected

async function ask (path, init) {
  const response = await fetch(location.origin + base + path, init)
  if (!response.ok) throw new Error(response.statusText)
  return response
}

async function refresh () {
  const rows = await ask('/rows').then((response) => response.json()).catch(() => undefined)
  byId('offline').hidden = rows !== undefined
  if (rows !== undefined) showRows(rows)
}

// Rows that are shown already stay in place, so that the focus and a selection of text survive.
function showRows (rows) {
  const keyOf = (row) => row.id + ' ' + row.time
  const keys = new Set(rows.map(keyOf))
  for (const [key, tr] of shownRows) {
    if (keys.has(key)) continue
    tr.remove()
    shownRows.delete(key)
  }
  let older = null
  for (const row of rows) {
    const key = keyOf(row)
    if (!shownRows.has(key)) shownRows.set(key, byId('rows').insertBefore(createRow(row), older))
    older = shownRows.get(key)
  }
  const unmatched = rows.filter((row) => row.route === undefined).length
  byId('total').textContent = rows.length + (rows.length === 1 ? ' request' : ' requests')
  byId('unmatched').textContent = unmatched === 0 ? '' : unmatched + ' matched nothing'
  byId('empty').hidden = rows.length > 0
}

function answeredBy ({ route, template }) {
  return route === undefined ? 'No match' : template ?? 'route ' + route
}

function createRow (row) {
  const tr = document.createElement('tr')
  const time = new Date(row.time).toLocaleTimeString()
  for (const text of [time, row.method, row.url, row.status, '', row.ms]) tr.insertCell().textContent = text
  tr.cells[3].classList.toggle('failed', row.status >= 400)
  tr.cells[4].appendChild(document.createElement('span')).textContent = answeredBy(row)
  tr.classList.toggle('unmatched', row.route === undefined)
  tr.tabIndex = 0
  tr.onclick = () => select(tr, row)
  tr.onkeydown = (event) => { if (event.key === 'Enter') select(tr, row) }
  return tr
}

async function select (tr, row) {
  selected?.removeAttribute('aria-current')
  selected = tr
  tr.setAttribute('aria-current', 'true')
  const entry = await ask('/' + row.id).then((response) => response.json()).catch(() => undefined)
  if (selected === tr) showEntry(row, entry)
}

function showEntry (row, entry) {
  byId('choose').hidden = entry !== undefined
  byId('entry').hidden = entry === undefined
  if (entry === undefined) return
  byId('line').textContent = entry.method + ' ' + entry.url
  byId('headers').textContent = Object.entries(entry.headers).map((pair) => pair.join(': ')).join('\n')
  byId('body').textContent = describeBody(entry)

  const extension = extensionOf(entry)
  const file = toFileName(row.template ?? row.path) + '.' + extension
  Object.assign(byId('save'), { href: base + '/' + row.id + '/body', download: file })
  byId('save').hidden = !entry.body && !entry.base64
  byId('sample').hidden = !['json', 'xml'].includes(extension)
  byId('expects').textContent = 'expects:\n  ' + extension + ': ../samples/' + file
}

function describeBody ({ body, base64 }) {
  if (base64 !== undefined) return '(bytes that are no text)'
  if (body === undefined) return '(not kept: it was too large, or was not read to its end)'
  if (body.length > MAX_SHOWN) return body.slice(0, MAX_SHOWN) + '\n(save it to see the rest)'
  return body || '(none)'
}

function toFileName (text) {
  const words = text.match(/[\w-]+/g) ?? ['sample']
  return words.join('-').slice(0, 60)
}

function extensionOf ({ json, body, headers }) {
  if (json !== undefined) return 'json'
  if (body === undefined) return 'bin'
  return /[/+]xml\s*(;|$)/i.test(headers['content-type']) ? 'xml' : 'txt'
}

async function poll () {
  if (!document.hidden) await refresh()
  setTimeout(poll, POLL_MS)
}

byId('only').onchange = (event) => document.body.classList.toggle('only-unmatched', event.target.checked)
byId('clear').onclick = async () => {
  await ask('', { method: 'DELETE' })
  showEntry()
  await refresh()
}
poll()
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
    <p id="choose" class="hint">Choose a request to see its headers and body.</p>
    <div id="entry" hidden>
      <h2 id="line"></h2>
      <p><a id="save">Save the body</a></p>
      <div id="sample">
        <span class="hint">
          Put it in <code>samples/</code>, beside your templates' folder. With this in a template's front matter,
          <code>check</code> finds misspelt fields:
        </span>
        <pre id="expects"></pre>
      </div>
      <h3>Headers</h3>
      <pre id="headers"></pre>
      <h3>Body</h3>
      <pre id="body"></pre>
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
