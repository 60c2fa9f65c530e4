import { createHash, createHmac, timingSafeEqual, type BinaryToTextEncoding, type Hmac } from 'node:crypto'
import { Misuse } from '../../base/errors.js'
import { helpers } from './declare.js'

const ENCODINGS: readonly unknown[] = ['hex', 'base64', 'base64url']

function isTextOrBytes (value: unknown): value is string | Uint8Array {
  return typeof value === 'string' || value instanceof Uint8Array
}

function startHmac (algorithm: unknown, secret: unknown): Hmac {
  // Anyone can sign with an empty secret, which is what an unset environment variable often becomes.
  if (!isTextOrBytes(secret) || secret.length === 0) {
    throw new Misuse('hmac takes a secret of text or bytes that is not missing or empty')
  }
  try {
    return createHmac(algorithm as string, secret)
  } catch {
    // Node's message repeats the argument, and that is the secret if the two were swapped.
    throw new Misuse("hmac takes the name of a hash first, such as 'sha256'")
  }
}

/** Digests have one length, so comparing them does not give away the length of a secret. */
function digestOf (value: unknown): Buffer | undefined {
  const isNumber = typeof value === 'bigint' || Number.isFinite(value instanceof Number ? value.valueOf() : value)
  const data = isNumber ? String(value) : value
  return isTextOrBytes(data) && data.length > 0 ? createHash('sha256').update(data).digest() : undefined
}

export const signatureHelpers = helpers({
  'hmac(algorithm, secret, data, [encoding])': {
    help: 'Signs text or bytes, and gives the signature as hex or Base64.',
    gives: 'text',
    from: ['data'],
    encoding: 'other',
    run (algorithm, secret, data, encoding: unknown = 'hex'): string {
      const hmac = startHmac(algorithm, secret)
      if (!isTextOrBytes(data)) {
        throw new Misuse('hmac signs text or bytes. For the body as it was sent, give it request.bytes')
      }
      if (!ENCODINGS.includes(encoding)) throw new Misuse(`hmac takes one of these encodings: ${ENCODINGS.join(', ')}`)
      return hmac.update(data).digest(encoding as BinaryToTextEncoding)
    }
  },
  'safeEqual(a, b)': {
    help: 'Compares two secrets in constant time. A missing or empty one equals nothing.',
    gives: 'boolean',
    from: [],
    guards: { a: 'check' },
    // One side is the client's, so a value of any other type is unequal, and no error.
    run (a, b): boolean {
      const [left, right] = [digestOf(a), digestOf(b)]
      return left !== undefined && right !== undefined && timingSafeEqual(left, right)
    }
  }
})
