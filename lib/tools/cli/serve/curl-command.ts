// A request as a command for a POSIX shell. A client wrote its parts, so none may end its quotes.
import { isUtf8 } from 'node:buffer'
import { asBuffer } from '../../../data/charset.js'
import type { SentRequest } from '../../../fastify/sent-request.js'
import { findHeader } from '../../../message/headers.js'
import { toOriginForm } from '../../../message/url.js'

/** curl works these out. */
const OF_CONNECTION = new Set(['host', 'content-length', 'transfer-encoding', 'connection', 'keep-alive', 'expect'])
/** A terminal acts on these as they are pasted, or they hide what a command does. */
const UNPRINTABLE = /[^\P{C}\n]/u
/** Linux takes no longer argument than 128 KiB. */
const MAX_ARGUMENT_BYTES = 100_000

export function toCurl ({ method, url, rawHeaders, bytes }: SentRequest, origin: string): string {
  const target = origin + toOriginForm(url).url
  const verb = method === 'HEAD' ? '--head' : `-X ${quote(method)}`
  const lines = [`curl --globoff --path-as-is ${verb} ${quoteLatin1(target)}`]

  for (let i = 0; i < rawHeaders.length; i += 2) {
    const [name, value] = [rawHeaders[i], rawHeaders[i + 1]]
    if (name.startsWith(':') || OF_CONNECTION.has(name.toLowerCase())) continue
    // To curl, `name:` means "leave it out".
    lines.push(`-H ${quoteLatin1(value === '' ? `${name};` : `${name}: ${value}`)}`)
  }
  if (bytes === undefined) return `# The body was not kept.\n${join(lines)}`
  if (bytes.length === 0) return join(lines)

  if (findHeader(rawHeaders, 'content-type') === undefined) lines.push("-H 'content-type:'")
  const body = asBuffer(bytes)
  const fitsArgument = body.length <= MAX_ARGUMENT_BYTES && isPrintable(body)
  if (fitsArgument) return join([...lines, `--data-raw ${quote(String(body))}`])
  return `${decoding(body)} | ${join([...lines, '--data-binary @-'])}`
}

function join (lines: readonly string[]): string {
  return lines.join(' \\\n  ')
}

function isPrintable (bytes: Buffer): boolean {
  return isUtf8(bytes) && !UNPRINTABLE.test(bytes.toString())
}

function decoding (bytes: Buffer): string {
  return `printf %s '${bytes.toString('base64')}' | base64 -d`
}

/** Node reads each byte of a request's head as one character. */
function quoteLatin1 (text: string): string {
  const bytes = Buffer.from(text, 'latin1')
  return isPrintable(bytes) ? quote(bytes.toString()) : `"$(${decoding(bytes)})"`
}

/** A backslash goes outside the quotes too, since fish reads it as an escape inside them. */
function quote (text: string): string {
  return `'${text.replace(/['\\]/g, "'\\$&'")}'`
}
