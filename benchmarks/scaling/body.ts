// Sends one kind of body to its own server in two sizes by turns, and tells what a request of each costs.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect, type AddressInfo } from 'node:net'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import type { Body } from '../bodies.js'
import { answer } from '../child.js'
import { costOf, type Cost } from '../cost.js'
import { median } from '../report.js'
import { KINDS } from './kinds.js'

const [kind, ...sizes] = process.argv.slice(2)
const [bodyOf, read] = KINDS[kind]
const isChunked = kind.endsWith('chunks')

function messageOf ({ type, text }: Body): Buffer {
  return Buffer.from(`POST / HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\n` + (isChunked
    ? `Transfer-Encoding: chunked\r\n\r\n${text.replace(/[^]/g, '1\r\n$&\r\n')}0\r\n\r\n`
    : `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`))
}

const app = Fastify({ bodyLimit: 2_000_000 })
await app.register(parserPlugin, {
  exactNumbers: kind === 'exactNumbers',
  limits: { fields: 20_000 },
  templates: { read: `<%= ${read} %>` }
})
app.post('/', (_request, reply) => { reply.renderRequest('read') })
await app.listen({ host: '127.0.0.1', port: 0 })
const socket = connect((app.server.address() as AddressInfo).port, '127.0.0.1')

// Every round moves the same number of bytes, whatever the size of one body.
const bytesPerRound = isChunked ? 1_000_000 : 3_000_000
const loads = sizes.map(Number).map((size) => {
  return { message: messageOf(bodyOf(size)), count: bytesPerRound / size, costs: [] as Cost[] }
})
for (let round = 0; round < (isChunked ? 6 : 12); round++) {
  for (const { message, count, costs } of loads) {
    costs.push(await costOf(count, async () => {
      for (let i = 0; i < count; i++) {
        socket.write(message)
        assert.match(String(await once(socket, 'data')), /^HTTP\/1.1 200[^]*\r\n\r\n[1-9]\d*$/)
      }
    }))
  }
}
answer(loads.map(({ costs }) => costs.slice(3)).map((warm) => {
  return { ms: median(warm.map((cost) => cost.nanoseconds)) / 1e6, bytes: median(warm.map((cost) => cost.bytes)) }
}))
