import { createRequire } from 'node:module'
import { dirname } from 'node:path'

/** The build moves code into shared files, so a module's own URL does not tell where it is. */
export const PACKAGE_FOLDER = dirname(createRequire(import.meta.url).resolve('fastify-render-request/package.json'))
