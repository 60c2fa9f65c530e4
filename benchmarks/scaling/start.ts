// Starts an app on a folder of templates, and tells what that took.
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { answer, heldBytes } from '../child.js'

const app = Fastify({ pluginTimeout: 0 })
const before = heldBytes()
const began = performance.now()
await app.register(parserPlugin, { root: process.argv[2] })
await app.ready()
answer({ ms: performance.now() - began, bytes: heldBytes() - before, count: app.templates.list().length })
