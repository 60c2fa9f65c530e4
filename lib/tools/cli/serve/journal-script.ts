// The script of the journal's live page. What a client sent reaches the page only through `textContent`.
export const SCRIPT = String.raw`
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

function askJson (path) {
  return ask(path).then((response) => response.json()).catch(() => undefined)
}

async function refresh () {
  const search = byId('search').value
  const rows = await askJson('/rows?' + new URLSearchParams({ search }))
  if (search !== byId('search').value) return
  byId('offline').hidden = rows !== undefined
  if (rows !== undefined) showRows(rows, search.trim() !== '')
}

// Rows that are shown already stay in place, so that the focus and a selection of text survive.
function showRows (rows, isSearch) {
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
    if (!shownRows.has(key)) shownRows.set(key, byId('rows').insertBefore(createRow(), older))
    older = shownRows.get(key)
    if (JSON.stringify(older.row) !== JSON.stringify(row)) fillRow(older, row)
  }
  const unmatched = rows.filter((row) => row.isUnmatched).length
  byId('total').textContent = rows.length + (rows.length === 1 ? ' request' : ' requests') + (isSearch ? ' found' : '')
  byId('unmatched').textContent = unmatched === 0 ? '' : unmatched + ' matched nothing'
  byId('empty').hidden = rows.length > 0 || isSearch
}

function answeredBy ({ route, template, isStubbed, hasNotes }) {
  if (isStubbed) return 'Stub'
  if (route === undefined) return 'No match'
  return (template ?? 'route ' + route) + (hasNotes ? ', with a note' : '')
}

function describeStatus (status) {
  return status === undefined ? 'running' : status || 'no answer'
}

function createRow () {
  const tr = document.createElement('tr')
  tr.tabIndex = 0
  tr.onclick = () => select(tr)
  tr.onkeydown = (event) => { if (event.key === 'Enter') select(tr) }
  return tr
}

function fillRow (tr, row) {
  tr.row = row
  tr.replaceChildren()
  const time = new Date(row.time).toLocaleTimeString()
  for (const text of [time, row.method, row.url, describeStatus(row.status), '', row.ms ?? '']) {
    tr.insertCell().textContent = text
  }
  tr.cells[3].classList.toggle('failed', row.status >= 400 || row.status === 0)
  tr.cells[4].appendChild(document.createElement('span')).textContent = answeredBy(row)
  tr.classList.toggle('unmatched', row.isUnmatched)
  tr.classList.toggle('stubbed', row.isStubbed)
  tr.classList.toggle('running', row.status === undefined)
  if (tr === selected) select(tr)
}

async function select (tr) {
  selected?.removeAttribute('aria-current')
  selected = tr
  tr.setAttribute('aria-current', 'true')
  const { row } = tr
  const entry = await askJson('/' + row.id)
  if (selected.row === row) showEntry(row, entry)
}

function show (id, text) {
  Object.assign(byId(id), { textContent: text, hidden: !text })
}

function showEntry (row, entry) {
  byId('choose').hidden = entry !== undefined
  byId('entry').hidden = entry === undefined
  if (entry === undefined) return
  const { response } = entry
  show('line', entry.method + ' ' + entry.url)
  show('problem', entry.error === undefined ? entry.hint : describeError(entry.error))
  show('notes', entry.notes.join('\n'))
  show('headers', describeHeaders(entry))
  show('body', describeBody(entry))
  show('status', 'Response: ' + describeStatus(row.status))
  show('response-headers', describeHeaders(response))
  show('response-body', entry.status === 0 ? '' : describeBody(response))
  show('copy', 'Copy as curl')
  Object.assign(byId('curl'), { textContent: entry.curl, hidden: true })

  const extension = extensionOf(entry)
  const file = toFileName(row.template ?? row.path) + '.' + extension
  Object.assign(byId('save'), { href: base + '/' + row.id + '/body', download: file })
  byId('save').hidden = !entry.body && !entry.base64
  byId('sample').hidden = !['json', 'xml'].includes(extension)
  byId('expects').textContent = 'expects:\n  ' + extension + ': ../samples/' + file
}

function describeError ({ message, excerpt }) {
  return excerpt === undefined ? message : message + '\n\n' + excerpt
}

function describeHeaders ({ headers }) {
  return Object.entries(headers).flatMap(([name, value]) => [value].flat().map((line) => name + ': ' + line)).join('\n')
}

function describeBody ({ body, base64, indented, truncated }) {
  if (base64 !== undefined) return '(bytes that are no text)'
  if (body === undefined) return '(not kept: it was too large, or was not read to its end)'
  const text = indented ?? body
  if (truncated || text.length > MAX_SHOWN) return text.slice(0, MAX_SHOWN) + '\n(and more)'
  return text || '(none)'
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
byId('search').oninput = refresh
byId('copy').onclick = async () => {
  try {
    await navigator.clipboard.writeText(byId('curl').textContent)
    show('copy', 'Copied')
  } catch {
    // Only localhost and HTTPS have a clipboard.
    byId('curl').hidden = false
    getSelection().selectAllChildren(byId('curl'))
  }
}
byId('clear').onclick = async () => {
  await ask('', { method: 'DELETE' })
  showEntry()
  await refresh()
}
poll()
`
