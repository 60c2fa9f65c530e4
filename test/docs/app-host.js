// Runs the apps of the docs one after another, so that Fastify is loaded once for all of them.
import { pathToFileURL } from 'node:url'

let app

process.on('disconnect', () => process.exit())
process.on('message', async ({ cwd, file, close }) => {
  await app?.close()
  app = undefined
  if (close) return process.send({})

  process.chdir(cwd)
  app = (await import(pathToFileURL(file))).default
  await app.listen({ host: '127.0.0.1', port: 0 })
  process.send({ port: app.server.address().port })
})
