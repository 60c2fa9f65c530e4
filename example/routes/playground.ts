import { readFile } from 'node:fs/promises'
import type { FastifyInstance } from 'fastify'
import { signing } from '../signature.js'
import { useCases } from '../use-cases.js'

// The preview frame inherits this policy, and a mail's styles are inline.
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "connect-src 'self'",
  'img-src data:'
].join('; ')

const shownTemplates = [...new Set(useCases.flatMap(({ templates }) => templates))]

/** Read for each page, so that it shows a template's latest edit. */
async function sourceOf (app: FastifyInstance, name: string): Promise<[string, string]> {
  const path = app.templates.info(name)?.path
  return [name, path === undefined ? '' : await readFile(path, 'utf8')]
}

/** The front page. It only shows templates: they are code, so no route takes one from the network. */
export async function playgroundRoutes (app: FastifyInstance): Promise<void> {
  app.get('/', async (_request, reply) => {
    const sources = Object.fromEntries(await Promise.all(shownTemplates.map((name) => sourceOf(app, name))))
    reply.header('content-security-policy', POLICY)
    return reply.renderRequest('playground/index', { useCases, sources, signing })
  })

  for (const name of app.templates.list('playground/*.{css,js}')) {
    app.get(`/${name}`, (_request, reply) => reply.renderRequest(name))
  }
}
