import { posix } from 'node:path'
import type { Format } from '../../types/index.js'
import { FORMATS } from '../formats.js'

const ENGINE_EXTENSION = /\.(?:eta|tmpl)$/i
const FORMAT_EXTENSION = new RegExp(`\\.(${FORMATS.join('|')})$`, 'i')

/** One spelling for each name: `/Café.HTML.eta` is `Café.html`, whichever way a file system writes the accent. */
export function normalizeName (name: string): string {
  return posix.normalize(name.normalize('NFC'))
    .replace(/^\//, '')
    .replace(ENGINE_EXTENSION, '')
    .replace(FORMAT_EXTENSION, (extension) => extension.toLowerCase())
}

export function isValidName (name: unknown): name is string {
  return typeof name === 'string' && !/^\.{0,2}$|^\.\.\/|\/$/.test(normalizeName(name))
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
