import t from 'tap'
import { build } from '../helper.js'
import { launch } from './chromium.js'
import { hostileValues } from './hostile-values.js'
import { messages, partials, places } from './places.js'

// For each way in which a script can start, a value that does so when nothing escapes it.
const CONTROLS = {
  text: '<img src=x onerror=alert(1)>',
  comment: '--><img src=x onerror=alert(1)>',
  'double-quoted attribute': '" onclick="alert(1)',
  'unquoted attribute': 'x\fonmouseover=alert(1)',
  link: 'javascript:alert(1)',
  'form action': 'javascript:alert(1)',
  'frame source': 'javascript:alert(1)',
  'double-quoted string': '");alert(1);//',
  'handler value': 'alert(1)',
  'style value': '</style><img src=x onerror=alert(1)>',
  'SVG link': 'javascript:alert(1)'
}

function sectionOf (name) {
  return `<section id="${name}">${places[name].source}</section>\n`
}

const controlPages = Object.keys(CONTROLS).map((name) => [`raw ${name}.html`, sectionOf(name).replaceAll('<%=', '<%~')])
const app = await build(t, {
  templates: { ...partials, ...Object.fromEntries(controlPages), 'escaped.html': Object.keys(places).map(sectionOf).join('') },
  layouts: ['inner', 'outer'],
  i18n: { defaultLocale: 'en', translations: { en: messages } }
}, { forceCloseConnections: true })
app.setNotFoundHandler((_request, reply) => reply.type('text/plain').send('nothing here'))
const origin = await app.listen({ host: '127.0.0.1', port: 0 })
const openPage = await launch(t, origin)

function prepareWindow () {
  window.keep = (value, element = document.currentScript) => { element.closest('section').dataset.kept = JSON.stringify(value) }
  // A javascript: URL fires no such event, so it still runs, while an ordinary link leaves the page in place.
  if (window === window.top) window.navigation.addEventListener('navigate', (event) => event.preventDefault())
}

async function triggerEverything () {
  // javascript: URLs run in order, so once this one has, any before it has too.
  const drain = () => new Promise((resolve) => {
    window.drained = resolve
    window.location.href = 'javascript:void drained()'
  })
  for (const element of document.querySelectorAll('section *')) {
    for (const type of ['mouseover', 'focus', 'click']) element.dispatchEvent(new window.MouseEvent(type))
    if (!element.matches('a, form button')) continue
    await drain()
    // A form first queues its submission, and that queues the URL.
    if (element.form) await drain()
  }
}

function readStructure () {
  return [...document.querySelectorAll('*')].map((element) => {
    const comments = [...element.childNodes].filter((node) => node.nodeName === '#comment').map((node) => node.nodeName)
    return [element.parentNode.nodeName, element.nodeName, ...element.getAttributeNames(), ...comments].join(' ')
  })
}

// One expression for all places saves a round trip to the browser for each.
const readPlaces = `({${Object.entries(places).map(([name, { read, argument }]) => {
  return `"${name}": (${read})(document.getElementById("${name}"), ${JSON.stringify(argument)})`
})}})`

async function openVisitor (t) {
  const { page, strays, errors } = await openPage(t)
  const alerts = []
  page.on('dialog', (dialog) => {
    alerts.push(dialog.message())
    return dialog.dismiss()
  })
  await page.addInitScript(prepareWindow)

  async function visit (template, value) {
    const response = await page.goto(`/render/${template}?${new URLSearchParams({ value })}`)
    if (!response.ok()) throw new Error(await response.text())
    await page.evaluate(triggerEverything)
    const effects = { alerts: alerts.splice(0), errors: errors.splice(0), strays: strays.splice(0) }
    return { ...effects, structure: await page.evaluate(readStructure) }
  }
  return { page, visit }
}

t.test('a hostile value runs nothing, changes no structure and shows as typed, in every place', async (t) => {
  const { page, visit } = await openVisitor(t)
  const { structure } = await visit('escaped', 'harmless')

  for (const value of hostileValues(new URL(origin).host)) {
    // TAP takes U+2028 for the end of a line.
    const label = JSON.stringify(value).replace(/[^ -~]/gu, encodeURIComponent)
    t.strictSame(await visit('escaped', value), { alerts: [], errors: [], strays: [], structure }, `${label} does nothing`)
    const expected = Object.entries(places).map(([name, place]) => {
      return [name, place.expected === undefined ? value : place.expected(value)]
    })
    t.strictSame(await page.evaluate(readPlaces), Object.fromEntries(expected), `${label} stays data`)
  }
})

t.test('control: with <%~ %>, the same visit sees a script run', async (t) => {
  const { visit } = await openVisitor(t)
  for (const [name, value] of Object.entries(CONTROLS)) {
    t.equal((await visit(`raw ${name}`, value)).alerts[0], '1', name)
  }
})
