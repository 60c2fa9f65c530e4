// What the contenders have in common: the page's data, and what those without the plugin use in its place.
import { XMLParser, XMLValidator } from 'fast-xml-parser'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

export type Request<Body = unknown> = FastifyRequest<{ Querystring: { name: string }, Body: Body }>

export interface Contact {
  name: string
  email: string
  topic: string
}

interface Line {
  '@_sku': string
  Name: string
  Qty: number
}

export interface Envelope {
  Header: { Trace: string }
  Body: { Order: { '@_id': string, Line: Line | Line[], Queue: string } }
}

export const PAGE = {
  title: 'Salt & Oak',
  products: ['Shelf', 'Table', 'Chair & stool', 'Lamp', 'Bench'].map((name, i) => ({ id: `p${i}`, name }))
}

export const TRANSLATIONS = {
  en: { welcome: 'Welcome, %{name}', home: 'Home' },
  de: { welcome: 'Willkommen, %{name}', home: 'Start' }
}

/** The cheapest choice of a language that a handler could get away with. */
export function translator (request: FastifyRequest, reply: FastifyReply): (key: 'welcome' | 'home', values?: { name: string }) => string {
  const locale = request.headers['accept-language']?.startsWith('de') === true ? 'de' : 'en'
  reply.header('content-language', locale).header('vary', 'Accept-Language')
  return (key, values) => values === undefined ? TRANSLATIONS[locale][key] : TRANSLATIONS[locale][key].replace('%{name}', values.name)
}

export function pathOf ({ url }: FastifyRequest): string {
  const mark = url.indexOf('?')
  return mark === -1 ? url : url.slice(0, mark)
}

const xmlParser = new XMLParser({ ignoreAttributes: false, removeNSPrefix: true })

export function addXmlParser (app: FastifyInstance): void {
  app.addContentTypeParser('text/xml', { parseAs: 'string' }, (_request, xml, done) => {
    const verdict = XMLValidator.validate(xml as string)
    if (verdict === true) done(null, xmlParser.parse(xml).Envelope)
    else done(new Error(verdict.err.msg))
  })
}

/** Routes that render nothing, to show what the plugin costs its neighbours. */
export function addPlainRoutes (app: FastifyInstance): void {
  app.get('/plain', (_request, reply) => { reply.send({ ok: true }) })
  app.post('/plain', (request: Request<{ id: string }>, reply) => { reply.send({ id: request.body.id }) })
}
