import { posix } from 'node:path'
import type { Format } from '../../types/core.js'
import { errors } from './errors.js'
import { FORMATS } from './formats.js'

const ENGINE_EXTENSION = /\.(?:eta|tmpl)$/i
const FORMAT_EXTENSION = new RegExp(`\\.(${FORMATS.join('|')})$`, 'i')

/** One spelling for each name: `/Café.HTML.eta` is `Café.html`, whichever way a file system writes the accent. */
export function normalizeName (name: string): string {
  return name.normalize('NFC')
    .replace(/^\.?\//, '')
    .replace(ENGINE_EXTENSION, '')
    .replace(FORMAT_EXTENSION, (extension) => extension.toLowerCase())
}

export function isValidName (name: unknown): name is string {
  return typeof name === 'string' && !/(?:^|\/)\.{0,2}(?:\/|$)/.test(normalizeName(name))
}

export function assertName (name: unknown): void {
  if (!isValidName(name)) throw new errors.FST_RENDER_INVALID_CONFIG(`${JSON.stringify(name)} is not a template name`)
}

export function assertSource (name: string, source: unknown): void {
  if (typeof source !== 'string') throw new errors.FST_RENDER_INVALID_CONFIG(`the source of "${name}" must be a string`)
}

export function formatOfName (name: string): Format | undefined {
  return FORMAT_EXTENSION.exec(name)?.[1].toLowerCase() as Format | undefined
}

/** The name without its format. */
export function stemOf (name: string): string {
  return name.replace(FORMAT_EXTENSION, '')
}

/** Resolves `./` and `../` against the template `from`. Any other name is from the root. */
export function resolveName (name: string, from: string): string {
  return name.startsWith('./') || name.startsWith('../') ? posix.join(posix.dirname(from), name) : name
}
