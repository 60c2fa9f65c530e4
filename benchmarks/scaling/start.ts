// Starts an app on a folder of templates, and tells what that took.
import Fastify from 'fastify'
import { answer, heldBytes } from '../child.js'
import { importPlugin } from '../import-plugin.js'

const [root, build] = process.argv.slice(2)
const { default: parserPlugin } = await importPlugin(build)
const app = Fastify({ pluginTimeout: 0 })
const before = heldBytes()
const began = performance.now()
await app.register(parserPlugin, { root })
await app.ready()
answer({ ms: performance.now() - began, bytes: heldBytes() - before, count: app.templates.list().length })
