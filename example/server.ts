import { buildApp } from './app.js'
import { curlLine } from './curl.js'
import { adminHeaders } from './routes/reports.js'
import { useCases } from './use-cases.js'

const app = await buildApp({ logger: true })

// With the listener gone, a second signal ends a close that hangs.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())

const origin = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT || 3000) })

for (const { title, request } of useCases) console.log(`# ${title}\n${curlLine(origin, request)}\n`)
const report = curlLine(origin, { method: 'GET', url: '/admin/sales/May', headers: adminHeaders })
console.log(`# A guarded route. Without the header, it gives 401\n${report}\n`)
console.log('Edit a file in example/templates or example/locales, and it serves within half a second.')
console.log(`A page with an htmx search and a form: ${origin}/notes`)
console.log(`Try it all in the browser: ${origin}/`)
