import { hash } from 'node:crypto'
import type { Format } from '../../types/core.js'
import { compileFailed, SourceFault } from './faults.js'
import { readFrontMatter } from './parse/front-matter.js'
import { formatOfName } from '../base/template-names.js'

/** One entry in a router. */
export interface Branch {
  method: string
  path: string
  /** The path in the router's canonical form, which has no names of parameters. */
  pattern: string
}

export interface Route {
  /** An HTTP method, or ALL. */
  method: string
  path: string
  /** There are several for ALL, for an optional parameter, and for `/` under a prefix. */
  branches: Branch[]
}

/** One version of one template. It outlives its compiled function. */
export interface Template {
  readonly name: string
  readonly source: string
  /** The line after the front matter. */
  readonly firstLine: number
  readonly hash: string
  readonly cacheKey: string
  /** From its name or its front matter. */
  readonly format: Format | undefined
  readonly type: string | undefined
  readonly status: number | undefined
  readonly meta: Readonly<Record<string, unknown>>
  readonly path: string | undefined
  readonly lastModified: Date
  /** Set by the store, where templates answer routes. */
  routes?: readonly Route[]
}

export function createTemplate (name: string, source: string, path?: string, lastModified = new Date()): Template {
  try {
    const { meta, format, type, status, firstLine } = readFrontMatter(source)
    const digest = hash('sha256', source)
    return {
      name,
      source,
      firstLine,
      hash: digest,
      cacheKey: digest + name,
      format: formatOfName(name) ?? format,
      type,
      status,
      meta,
      path,
      lastModified
    }
  } catch (error) {
    throw error instanceof SourceFault ? compileFailed({ name, source }, error) : error
  }
}
