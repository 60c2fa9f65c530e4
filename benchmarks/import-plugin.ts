import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'

/** `build` is the folder of another checkout. */
export async function importPlugin (build: string | undefined): Promise<typeof import('fastify-render-request')> {
  const entry = build === undefined ? 'fastify-render-request' : pathToFileURL(resolve(build, 'dist/lib/index.js')).href
  return await import(entry) as typeof import('fastify-render-request')
}
