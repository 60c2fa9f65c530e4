// Names and values from a client, given to `attrs`, in a page that has htmx, Alpine and Vue.
import { readFileSync } from 'node:fs'
import t from 'tap'
import { build } from '../helper.js'
import { launch } from './chromium.js'

const RUN = 'top.alert(1)'
const LIBRARIES = { htmx2: 'htmx2/dist/htmx.js', htmx4: 'htmx.org/dist/htmx.js', alpine: 'alpinejs/dist/cdn.js', vue: 'vue/dist/vue.global.prod.js' }
const ELEMENTS = ['a', 'button', 'iframe', 'img', 'object']
const NAMES = [
  'onclick', 'OnClick', 'onerror', 'onload', 'x onclick', 'x/onclick', '"onclick', 'x>', '\tonclick', 'onclick\0', 'href', 'HREF', 'src',
  'srcdoc', 'data', 'formaction', 'style', 'class', 'title', 'x-init', 'data-x-init', '@click', 'v-on:click', ':title', 'hx-on:click',
  'hx-on-click', 'hx-get', 'hx-confirm', 'hx-vals', 'hx-headers', 'hx-trigger', `x="" onclick="${RUN}" y`
]
const VALUES = [
  RUN, `javascript:${RUN}`, ` Java\tScript:${RUN}`, `js:${RUN}`, `js:{a: ${RUN}}`, `" onclick="${RUN}`, `"><script>${RUN}</script>`,
  `click[${RUN}]`, `data:text/html,<script>${RUN}</script>`, [`" onclick="${RUN}`], { [`" onclick="${RUN}`]: true }
]

t.setTimeout(180_000)

let html
const elements = ELEMENTS.map((name) => `<${name} <%= attrs(it) %> hx-swap="none"></${name}>`).join('').replace('</img>', '')
const apps = await Promise.all([false, true].map((escapeDirectives) => build(t, { templates: { 'a.html': elements }, escapeDirectives })))
const host = await build(t, {}, { forceCloseConnections: true })
host.get('/', (_request, reply) => reply.type('text/html').send(html))
host.get('/library/:name', async ({ params }, reply) => {
  return reply.type('text/javascript; charset=utf-8').send(readFileSync(new URL(`../../node_modules/${LIBRARIES[params.name]}`, import.meta.url)))
})
const openPage = await launch(t, await host.listen({ host: '127.0.0.1', port: 0 }))

async function alertsOf (t, library, body) {
  const start = library === 'vue' ? 'Vue.createApp({ data: () => ({ top: window }) }).mount("main")' : ''
  html = `<!doctype html><form onsubmit="return false"><main x-data>${body}</main></form><script src="/library/${library}"></script><script>${start}</script>`
  const { page } = await openPage(t)
  await page.addInitScript(() => {
    Object.assign(window, { alerts: 0, alert: () => window.alerts++, confirm: () => false })
  })
  await page.goto('/')
  return await page.evaluate(async () => {
    // Only a javascript: URL is followed, since any other would leave the page.
    document.addEventListener('click', (event) => event.target.protocol === 'javascript:' || event.preventDefault())
    for (const element of document.querySelectorAll('main a, main button')) element.click()
    // A javascript: URL runs in a task of its own, which comes before this request's answer.
    await fetch('/none')
    return window.alerts
  })
}

const pairs = NAMES.flatMap((name) => VALUES.map((value) => ({ [name]: value })))
const outputs = await Promise.all(apps.flatMap((app) => pairs.map((pair) => app.renderRequest('a', pair).catch(() => ''))))
const body = [...new Set(outputs)].join('\n')

for (const library of Object.keys(LIBRARIES)) {
  t.test(`beside ${library}, no name and no value runs`, async (t) => {
    t.ok(outputs.filter(Boolean).length > 200)
    t.equal(await alertsOf(t, library, body), 0)
  })
}

t.test('control: written without attrs, they do run', async (t) => {
  t.equal(await alertsOf(t, 'alpine', `<a href="javascript:${RUN};void 0"></a><a onclick="${RUN}"></a><a x-init="${RUN}"></a>`), 3)
})
