import { formBody, jsonBody, soapBody, type Body } from '../bodies.js'

export type Contender =
  'hand-written' | 'hand-written, in AsyncLocalStorage' | '@fastify/view' | 'example' | 'baseline' |
  'baseline, template route' |
  'plugin' | 'plugin, currentRequest off' | 'plugin, strict' | 'plugin, exactNumbers' | 'template route' | 'template route, among 1,000'

export interface Shot {
  method: 'GET' | 'POST'
  url: string
  headers: Record<string, string>
  body?: string
  /** Any other answer fails the run. The default is 200. */
  status?: number
}

/** A server, and the request that it gets. */
export interface Case {
  name: string
  contender: Contender
  shot: Shot
}

/** Cases that must give the same answer, and are measured side by side. */
export interface Load {
  name: string
  cases: Case[]
  /** How many times as many requests a CPU second the first serves as the second. */
  ratios: Array<[of: string, over: string]>
}

const [STORED, STRICT, EXACT] = ['hand-written, in AsyncLocalStorage', 'plugin, strict', 'plugin, exactNumbers'] as const
const [HAND, PLUGIN, UNBOUND, VIEW] = ['hand-written', 'plugin', 'plugin, currentRequest off', '@fastify/view'] as const
const [ROUTE, MANY_ROUTES] = ['template route', 'template route, among 1,000'] as const
const OLD_ROUTE = 'baseline, template route'

function get (url: string): Shot {
  return { method: 'GET', url, headers: { 'accept-language': 'de-DE,de;q=0.9,en;q=0.8' } }
}

function post (url: string, { type, text }: Body): Shot {
  return { method: 'POST', url, headers: { 'content-type': type }, body: text }
}

function casesOf (shot: Shot, contenders: readonly Contender[]): Case[] {
  return contenders.map((contender) => ({ name: contender, contender, shot }))
}

/** Each of the others over the first. */
function against (name: string, shot: Shot, [first, ...others]: readonly Contender[]): Load {
  return { name, cases: casesOf(shot, [first, ...others]), ratios: others.map((other) => [other, first]) }
}

const greeting = get('/greeting?name=Ada')
const page = get('/page?name=Ada')
const [smallOrder, largeOrder] = [post('/order', jsonBody(1000)), post('/order', jsonBody(100_000))]
const SOAP = { '1 KB': soapBody(1000), '100 KB': soapBody(100_000) }

/** The loads of the chart. */
export const HEADLINE: Array<[name: string, shot: Shot]> = [
  ['greeting', greeting],
  ['form', post('/form', formBody(0))],
  ['JSON 1 KB', smallOrder],
  ['JSON 100 KB', largeOrder],
  ['page', page],
  ['SOAP 1 KB', post('/soap', SOAP['1 KB'])],
  ['SOAP 100 KB', post('/soap', SOAP['100 KB'])]
]

export const LOADS: Load[] = [
  ...HEADLINE.map(([name, shot]) => against(name, shot, [HAND, PLUGIN, UNBOUND, VIEW])),
  ...Object.entries(SOAP).flatMap(([size, body]) => ['before', 'after'].map((side) => {
    return against(`one value ${side} the bulk, ${size}`, post(`/${side}`, body), [HAND, PLUGIN])
  })),
  {
    name: 'route, greeting',
    cases: casesOf(greeting, [HAND, ROUTE, MANY_ROUTES, PLUGIN, UNBOUND]),
    ratios: [[ROUTE, HAND], [MANY_ROUTES, ROUTE], [ROUTE, PLUGIN], [ROUTE, UNBOUND]]
  },
  against('route, webhook 20 KB', post('/webhook', jsonBody(20_000)), [HAND, ROUTE]),
  against('options, page', page, [PLUGIN, STRICT]),
  against('options, JSON 1 KB', smallOrder, [PLUGIN, STRICT, EXACT]),
  against('options, JSON 100 KB', largeOrder, [PLUGIN, STRICT, EXACT]),
  {
    // Two copies of one server show how far from 1 a ratio strays by chance. AsyncLocalStorage alone shows the least that `currentRequest` can cost.
    name: 'control',
    cases: [...casesOf(greeting, [HAND, STORED]), { name: 'its twin', contender: HAND, shot: greeting }],
    ratios: [['its twin', HAND], [STORED, HAND]]
  },
  against('no render, GET', get('/plain'), [HAND, PLUGIN, UNBOUND]),
  against('no render, JSON 1 KB', post('/plain', jsonBody(1000)), [HAND, PLUGIN, UNBOUND]),
  {
    name: 'unread 100 KB',
    cases: [
      { name: 'as text', contender: PLUGIN, shot: post('/unread', { ...SOAP['100 KB'], type: 'text/plain' }) },
      { name: 'as XML', contender: PLUGIN, shot: post('/unread', SOAP['100 KB']) }
    ],
    ratios: [['as XML', 'as text']]
  }
]

/** This build against the one in the folder that BASELINE names. */
export const CHANGE_LOADS: Load[] = [
  ...HEADLINE.map(([name, shot]) => against(name, shot, ['baseline', PLUGIN])),
  against('one value before the bulk, 1 KB', post('/before', SOAP['1 KB']), ['baseline', PLUGIN]),
  against('route, greeting', greeting, [OLD_ROUTE, ROUTE]),
  against('route, webhook 20 KB', post('/webhook', jsonBody(20_000)), [OLD_ROUTE, ROUTE]),
  against("route of the app, beside templates'", get('/plain'), [OLD_ROUTE, ROUTE])
]
