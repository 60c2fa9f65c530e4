import { buildApp } from './app.js'
import { curlLine } from './curl.js'
import { useCases } from './use-cases.js'

const app = await buildApp({ logger: true })

// With the listener gone, a second signal ends a close that hangs.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())

const origin = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT || 3000) })

for (const { title, request } of useCases) console.log(`# ${title}\n${curlLine(origin, request)}\n`)
console.log('Edit a file in example/templates or example/locales, and the next request uses it.')
console.log(`Try it all in the browser: ${origin}/`)
