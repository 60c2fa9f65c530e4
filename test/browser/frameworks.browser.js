// Values in the attributes of htmx, Alpine and Vue, with the real libraries.
import { readFileSync } from 'node:fs'
import t from 'tap'
import { build } from '../helper.js'
import { launch } from './chromium.js'

const V = '<%= value %>'
const JSON_V = '<%= toJson(value) %>'
const BACKTICKS = '`' + V + '`'

// Each place is the attributes of a button. Once that is clicked, the value must have reached `keep` or the server.
const HTMX = [
  `hx-on:click="keep(this, '${V}')"`,
  `hx-on:click='keep(this, "${V}")'`,
  `hx-on:click="keep(this, ${BACKTICKS})"`,
  `data-hx-on:click="keep(this, '${V}')"`,
  `hx-on:click="keep(this, ${JSON_V})"`,
  `hx-post="/echo" hx-vals='{"value": "${V}"}'`,
  `hx-post="/echo" hx-vals='{"value": ${JSON_V}}'`,
  'hx-post="/echo" hx-vals="<%= toJson({ value }) %>"',
  `hx-post="/echo" hx-vals="js:{value: '${V}'}"`,
  `hx-post="/echo" hx-headers="js:{'x-value': encodeURIComponent('${V}')}"`,
  `hx-post="/echo" hx-trigger="click[keep(this, '${V}')]"`,
  'hx-post="/echo?value=<%= encodeURIComponent(value) %>"'
]

// These are safe only under `escapeDirectives`.
const ESCAPED_HTMX = [
  `hx-on:click="keep(this, ${V})"`,
  `hx-post="/echo" hx-vals='{"value": ${V}}'`,
  'hx-post="/echo" hx-vals="<%= { value } %>"',
  'hx-post="/echo" <%= attrs({ "hx-vals": { value } }) %>',
  `hx-post="/echo" hx-vals="js:{value: ${V}}"`,
  `hx-post="/echo" hx-trigger="click[keep(this, ${V})]"`,
  `hx-post="/echo?value=${V}"`
]
const ESCAPED = {
  'htmx 2': [...ESCAPED_HTMX, `hx-post="/echo" hx-vars="value: ${V}"`],
  'htmx 4': [...ESCAPED_HTMX, `hx-on="click -> keep(this, ${V}); blur -> void 0"`, `hx-get="js:keep(this, ${V})"`],
  Alpine: [
    `x-data="{ text: ${V} }" x-init="keep($el, text)"`,
    'x-data="<%= { value } %>" x-effect="keep($el, value)"',
    `@click="keep($el, ${V})"`,
    `:title="keep($el, ${V})"`
  ],
  Vue: [`@click="keep($event.target, ${V})"`, 'v-for="text in <%= [value] %>" @click="keep($event.target, text)"']
}
/** htmx 4 reads this as pairs, so the option refuses it. */
const FIELDS = `hx-post="/echo" hx-vals='"value": "${V}"'`

/** Such an object could also bind a URL or a handler to the value, so the option refuses it too. */
const WHOLE_BINDING = `v-bind="{ onClick: (event) => keep(event.target, '${V}') }"`

const FRAMEWORKS = {
  'htmx 2': {
    file: 'htmx2/dist/htmx.js',
    places: [
      ...HTMX,
      `hx-on-click="keep(this, '${V}')"`,
      `hx-post="/echo" hx-vars="value: '${V}'"`,
      FIELDS
    ]
  },
  'htmx 4': {
    file: 'htmx.org/dist/htmx.js',
    places: [
      ...HTMX,
      `hx-on="click -> keep(this, '${V}'); blur -> void 0"`,
      `hx-post="/echo" hx-confirm="js:keep(this, '${V}')"`,
      `hx-get="js:keep(this, '${V}')"`
    ]
  },
  Alpine: {
    file: 'alpinejs/dist/cdn.js',
    places: [
      `x-data="{ text: '${V}' }" x-init="keep($el, text)"`,
      'x-data="<%= toJson({ value }) %>" x-effect="keep($el, value)"',
      `x-init="keep($el, '${V}')"`,
      `x-on:click="keep($el, ${BACKTICKS})"`,
      `@click.prevent='keep($el, "${V}")'`,
      `@click="keep($el, ${JSON_V})"`,
      `x-bind:title="keep($el, '${V}')"`,
      `:class="{ on: keep($el, '${V}') }"`,
      `x-text="keep($el, '${V}')"`
    ]
  },
  Vue: {
    file: 'vue/dist/vue.global.prod.js',
    start: 'Vue.createApp({ methods: { keep } }).mount("main")',
    places: [
      `v-on:click="keep($event.target, '${V}')"`,
      `@click='keep($event.target, "${V}")'`,
      `@click="keep($event.target, ${BACKTICKS})"`,
      `@click="keep($event.target, ${JSON_V})"`,
      `:ref="(element) => keep(element, '${V}')"`,
      `v-for="text in ['${V}']" @click="keep($event.target, text)"`,
      WHOLE_BINDING
    ]
  }
}

function pageOf (name, places) {
  const buttons = places.map((place) => `<button hx-swap="none" ${place}></button>`).join('\n')
  return `<!doctype html><meta charset="utf-8">
    <main x-data><% for (const value of request.json) { %>${buttons}<% } %></main>
    <script src="/library/${name}"></script><script>${FRAMEWORKS[name].start ?? ''}</script>`
}

t.setTimeout(120_000)

const templates = {}
for (const [name, { places }] of Object.entries(FRAMEWORKS)) {
  templates[`${name}.html`] = pageOf(name, places)
  templates[`raw ${name}.html`] = pageOf(name, places.slice(0, 1)).replace(V, '<%~ value %>')
}
templates['text.html'] = pageOf('htmx 4', [`hx-post="/echo" hx-confirm="${V}"`])
templates['path.html'] = pageOf('htmx 2', ['hx-delete="/notes/<%= encodeURIComponent(value) %>/lock"'])

const isTaken = (place) => place !== FIELDS && place !== WHOLE_BINDING
const escapedPlaces = (name) => [...FRAMEWORKS[name].places.filter(isTaken), ...ESCAPED[name]]
const escaped = await build(t, {
  escapeDirectives: true,
  strict: 'all',
  templates: {
    ...Object.fromEntries(Object.keys(FRAMEWORKS).map((name) => [`${name}.html`, pageOf(name, escapedPlaces(name))])),
    'path 2.html': pageOf('htmx 2', [`hx-delete="/notes/${V}/lock"`]),
    'path 4.html': pageOf('htmx 4', [`hx-delete="/notes/${V}/lock"`])
  }
})

const app = await build(t, { templates }, { forceCloseConnections: true })
const deleted = []
let html
app.get('/', (_request, reply) => reply.type('text/html').send(html))
app.get('/library/:name', async ({ params }, reply) => {
  reply.type('text/javascript; charset=utf-8')
  return readFileSync(new URL(`../../node_modules/${FRAMEWORKS[params.name].file}`, import.meta.url))
})
app.post('/echo', async ({ body, query, headers }) => {
  const inHeader = headers['x-value'] === undefined ? undefined : decodeURIComponent(headers['x-value'])
  return JSON.stringify([inHeader ?? query.value ?? body?.value])
})
app.delete('/*', async ({ url }) => JSON.stringify([deleted.push(url)]))
const origin = await app.listen({ host: '127.0.0.1', port: 0 })
const openPage = await launch(t, origin)

/** Clicks each button in turn, and gives what it passed to `keep`, or else what the server echoed. */
async function clickAll () {
  const results = []
  let deadline
  for (const button of document.querySelectorAll('button')) {
    const answer = new Promise((resolve, reject) => {
      window.answer = resolve
      deadline = setTimeout(() => reject(new Error(`no answer from ${button.outerHTML}`)), 5000)
    })
    const isSending = button.matches('[hx-post], [hx-delete]') && !/keep\(/.test(button.outerHTML)
    button.click()
    if (isSending) results.push(JSON.parse(await answer)[0])
    else results.push(window.kept.has(button) ? window.kept.get(button) : await answer)
    clearTimeout(deadline)
  }
  return results
}

function prepareWindow () {
  window.kept = new Map()
  window.alerts = []
  window.alert = (message) => window.alerts.push(message)
  window.confirm = () => true
  window.keep = (element, value) => {
    window.kept.set(element, value)
    window.answer?.(value)
    return false
  }
  document.addEventListener('htmx:afterRequest', ({ detail }) => window.answer(detail.xhr.responseText))
  document.addEventListener('htmx:after:request', ({ detail }) => window.answer(detail.ctx.text))
}

async function visit (t, template, values, renderer = app) {
  const response = await renderer.inject({ method: 'POST', url: `/render/${template}`, payload: values })
  t.equal(response.statusCode, 200)
  html = response.body
  const { page, strays, errors } = await openPage(t)
  await page.addInitScript(prepareWindow)
  await page.goto('/')
  const results = await page.evaluate(clickAll)
  return { results, alerts: await page.evaluate('alerts'), strays, errors }
}

// Vue hides `alert` from an expression, but not the event's window.
const ATTACK = "'+(typeof $event === 'object' ? $event.view : window).alert(1)+'"
const VALUES = [
  ATTACK,
  "Tom & Jerry's", "');alert(1);('", '"+alert(1)+"', "', admin: alert(1), x: '", 'js:alert(1)',
  '; click -> alert(1)//', "')], click[alert(1)]", '], click[alert(1)', 'a in alert(1)', '{{ alert(1) }}', '$',
  // eslint-disable-next-line no-template-curly-in-string
  '${alert(1)}', '`+alert(1)+`', '&#39;+alert(1)+&#39;', '","admin":true,"x":"', 'x\\', '\nalert(1)//', '', 'Zoë 😀'
]

async function assertExact (t, name, places, renderer) {
  const { results, ...effects } = await visit(t, name, VALUES, renderer)
  t.strictSame(effects, { alerts: [], strays: [], errors: [] })
  for (const [i, place] of places.entries()) {
    t.strictSame(results.filter((_, at) => at % places.length === i), VALUES, place.replaceAll('#', ''))
  }
}

for (const [name, { places }] of Object.entries(FRAMEWORKS)) {
  t.test(`${name} gets each value as it was, and runs none`, (t) => assertExact(t, name, places, app))
  t.test(`under escapeDirectives, ${name} does so outside quotes`, (t) => assertExact(t, name, escapedPlaces(name), escaped))

  t.test(`control: with <%~ %>, ${name} runs the value`, async (t) => {
    t.strictSame((await visit(t, `raw ${name}`, [ATTACK])).alerts, [1])
  })
}

t.test('htmx 4 does not run a text that begins with js:', async (t) => {
  t.strictSame((await visit(t, 'text', ['js:alert(1)', 'javascript:alert(1)'])).alerts, [])
})

t.test('with encodeURIComponent, or under escapeDirectives, a value stays one segment of the path', async (t) => {
  for (const [template, renderer] of [['path', app], ['path 2', escaped], ['path 4', escaped]]) {
    await visit(t, template, ['../admin', '..', 'a?b'], renderer)
    t.strictSame(deleted.splice(0), ['/notes/..%2Fadmin/lock', '/notes/%252E%252E/lock', '/notes/a%3Fb/lock'], template)
  }
})
