import type * as Zlib from 'node:zlib'
import { errors } from '../base/errors.js'
import { tooLarge } from './read-bytes.js'

type Decoder = typeof Zlib.unzip

/** Clients also put `identity` or a charset in the header, which changes nothing. */
const CODINGS = ['gzip', 'x-gzip', 'deflate', 'br', 'zstd', 'compress']
const MAX_CODINGS = 3

/** Undoes a Content-Encoding, which lists its codings in the order in which they were applied. */
export async function inflate (bytes: Buffer, contentEncoding: string | undefined, limit: number): Promise<Buffer> {
  if (contentEncoding === undefined || bytes.length === 0) return bytes
  const names = contentEncoding.toLowerCase().split(',').map((name) => name.trim())
  const codings = names.filter((name) => CODINGS.includes(name))
  if (codings.length > MAX_CODINGS) {
    throw new errors.FST_RENDER_BODY_LIMIT(`The Content-Encoding has more than ${MAX_CODINGS} codings`)
  }

  let result = bytes
  for (const coding of codings.reverse()) result = await undo(coding, result, limit)
  return result
}

async function undo (coding: string, bytes: Buffer, limit: number): Promise<Buffer> {
  const decoder = decoderFor(coding, bytes, await import('node:zlib'))
  if (decoder === undefined) {
    throw new errors.FST_RENDER_INVALID_BODY(`The Content-Encoding "${coding}" is not supported`)
  }

  return await new Promise((resolve, reject) => {
    decoder(bytes, { maxOutputLength: limit }, (cause: NodeJS.ErrnoException | null, inflated) => {
      if (cause === null) resolve(inflated)
      else if (cause.code === 'ERR_BUFFER_TOO_LARGE') reject(tooLarge(limit))
      else reject(new errors.FST_RENDER_INVALID_BODY(`The body is not valid ${coding}: ${cause.message}`, { cause }))
    })
  })
}

function decoderFor (coding: string, bytes: Buffer, zlib: typeof Zlib): Decoder | undefined {
  switch (coding) {
    case 'gzip':
    case 'x-gzip':
      return zlib.unzip
    case 'deflate':
      // Some servers leave out the wrapper (RFC 9110, section 8.4.1.2), and `fetch` accepts that.
      return hasWrapper(bytes) ? zlib.unzip : zlib.inflateRaw
    case 'br':
      return zlib.brotliDecompress
    case 'zstd':
      return (zlib as { zstdDecompress?: Decoder }).zstdDecompress
  }
}

/** Whether the bytes begin with the header of zlib (RFC 1950) or of gzip (RFC 1952). */
function hasWrapper ([first, second]: Buffer): boolean {
  const header = (first << 8) | second
  const isZlib = (first & 0x0f) === 8 && header % 31 === 0
  return isZlib || header === 0x1f8b
}
