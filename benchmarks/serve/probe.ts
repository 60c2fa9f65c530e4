// Loaded into a server's process. It tells the port, and then the CPU time whenever it is asked.
import { executionAsyncResource } from 'node:async_hooks'
import { subscribe } from 'node:diagnostics_channel'
import type { AddressInfo } from 'node:net'
import type { FastifyInstance } from 'fastify'
import { answer, cpuMicroseconds } from '../child.js'

// It keeps `process.nextTick` fast, as http/server.ts explains.
process.nextTick(() => Object.assign(globalThis, { keptTick: executionAsyncResource() }))

subscribe('fastify.initialization', (message) => {
  const { server } = (message as { fastify: FastifyInstance }).fastify
  server.once('listening', () => answer((server.address() as AddressInfo).port, cpuMicroseconds))
})
