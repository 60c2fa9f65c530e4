import { formBody, jsonBody, soapBody, type Body } from '../bodies.js'

export type Contender = 'hand-written' | 'hand-written, in AsyncLocalStorage' | 'plugin' | 'plugin, currentRequest off' | '@fastify/view' | 'example'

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

/** `of` must serve at least `least` times as many requests a CPU second as `over`. */
export interface Target {
  of: string
  over: string
  least?: number
}

/** Cases that must give the same answer, and are measured side by side. */
export interface Load {
  name: string
  cases: Case[]
  targets: Target[]
}

const STORED = 'hand-written, in AsyncLocalStorage'
const [HAND, PLUGIN, UNBOUND, VIEW] = ['hand-written', 'plugin', 'plugin, currentRequest off', '@fastify/view'] as const

function get (url: string): Shot {
  return { method: 'GET', url, headers: { 'accept-language': 'de-DE,de;q=0.9,en;q=0.8' } }
}

function post (url: string, { type, text }: Body): Shot {
  return { method: 'POST', url, headers: { 'content-type': type }, body: text }
}

function casesOf (shot: Shot, contenders: readonly Contender[]): Case[] {
  return contenders.map((contender) => ({ name: contender, contender, shot }))
}

function rendering (name: string, shot: Shot, overView?: number, overHand?: number): Load {
  return {
    name,
    cases: casesOf(shot, [HAND, PLUGIN, UNBOUND, VIEW]),
    targets: [
      { of: PLUGIN, over: HAND, least: overHand ?? 0.93 },
      { of: UNBOUND, over: HAND, least: overHand ?? 0.97 },
      { of: VIEW, over: HAND },
      { of: PLUGIN, over: VIEW, least: overView }
    ]
  }
}

function notRendering (name: string, shot: Shot): Load {
  return { name, cases: casesOf(shot, [HAND, PLUGIN, UNBOUND]), targets: [{ of: PLUGIN, over: HAND }, { of: UNBOUND, over: HAND, least: 0.97 }] }
}

const greeting = get('/greeting?name=Ada')
const largeSoap = soapBody(100_000)

export const LOADS: Load[] = [
  rendering('greeting', greeting, 1.3),
  rendering('form', post('/form', formBody(0))),
  rendering('JSON 1 KB', post('/order', jsonBody(1000)), 1.3),
  rendering('JSON 100 KB', post('/order', jsonBody(100_000)), 1.3),
  rendering('SOAP 1 KB', post('/soap', soapBody(1000)), undefined, 1.3),
  rendering('SOAP 100 KB', post('/soap', largeSoap), undefined, 1.3),
  rendering('page', get('/page?name=Ada'), 1.3),
  {
    // Two copies of one server show how far from 1 a ratio strays by chance. AsyncLocalStorage alone shows the least that `currentRequest` can cost.
    name: 'control',
    cases: [...casesOf(greeting, [HAND, STORED]), { name: 'its twin', contender: HAND, shot: greeting }],
    targets: [{ of: 'its twin', over: HAND }, { of: STORED, over: HAND }]
  },
  notRendering('no render, GET', get('/plain')),
  notRendering('no render, JSON 1 KB', post('/plain', jsonBody(1000))),
  {
    name: 'unread 100 KB',
    cases: [
      { name: 'as text', contender: PLUGIN, shot: post('/unread', { ...largeSoap, type: 'text/plain' }) },
      { name: 'as XML', contender: PLUGIN, shot: post('/unread', largeSoap) }
    ],
    targets: [{ of: 'as XML', over: 'as text', least: 1 / 1.2 }]
  }
]
