// Runs the recipes of docs/guides/telemetry.md as they are written, against the real libraries.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import FastifyOtel from '@fastify/otel'
import { SpanStatusCode } from '@opentelemetry/api'
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
import Fastify from 'fastify'
import parserPlugin from 'fastify-render-request'
import { register } from 'prom-client'
import { test } from 'tap'
import { sectionsOf } from './pages.js'

const templates = {
  'quick.txt': '---\nroute: GET /quick\n---\n',
  'slow.txt': '---\nroute: GET /slow\n---\n<% await sleep(20) %>',
  'broken.txt': '---\nroute: GET /broken\n---\n<% null.a() %>',
  'late.txt': '---\nroute: GET /late\n---\n<% await null; null.a() %>'
}
const NAMES = ['quick', 'slow', 'broken', 'late']

async function runRecipe (t, title) {
  const [, code] = /```js\n([^]*?)```/.exec(sectionsOf('docs/guides/telemetry.md').get(title))
  const file = join(t.testdir(), 'recipe.mjs')
  writeFileSync(file, code)
  await import(pathToFileURL(file))
}

async function requestEach (t, app) {
  t.teardown(() => app.close())
  await app.register(parserPlugin, { templates, routes: true })
  for (const name of NAMES) await app.inject(`/${name}`)
}

test("the span recipe gives each render a span below its request's", async (t) => {
  const exporter = new InMemorySpanExporter()
  const provider = new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
  provider.register()
  await runRecipe(t, 'A span for each render')

  const app = Fastify()
  await app.register(new FastifyOtel().plugin())
  await requestEach(t, app)
  await provider.forceFlush()

  const spans = exporter.getFinishedSpans()
  const parentOf = (span) => spans.find((other) => other.spanContext().spanId === span.parentSpanContext?.spanId)
  const rootOf = (span) => parentOf(span) === undefined ? span : rootOf(parentOf(span))
  const renders = spans.filter(({ name }) => name.startsWith('render '))
  const describe = (span) => [span.name, rootOf(span).attributes['http.route'], span.status.code, span.events.length]
  t.strictSame(renders.map(describe), [
    ['render quick.txt', '/quick', SpanStatusCode.UNSET, 0],
    ['render slow.txt', '/slow', SpanStatusCode.UNSET, 0],
    ['render broken.txt', '/broken', SpanStatusCode.ERROR, 1],
    ['render late.txt', '/late', SpanStatusCode.ERROR, 1]
  ])
  const [seconds, nanoseconds] = renders[1].duration
  t.ok(seconds + nanoseconds / 1e9 > 0.01, 'the span covers the wait')
})

test('the histogram recipe counts each render once, with its wait', async (t) => {
  await runRecipe(t, 'Which template is slow?')
  await requestEach(t, Fastify())

  const metrics = await register.metrics()
  for (const name of NAMES) t.match(metrics, `render_duration_seconds_count{template="${name}.txt"} 1\n`)
  t.match(metrics, 'render_duration_seconds_bucket{le="0.01",template="slow.txt"} 0\n')
})
