import { createHmac, timingSafeEqual } from 'node:crypto'

/** The secret is public so that the front page can sign. A real one belongs in the environment. */
export const signing = { header: 'x-signature-256', secret: 'demo-secret' } as const

export function sign (body: string | Buffer): string {
  return `sha256=${createHmac('sha256', signing.secret).update(body).digest('hex')}`
}

export function isSigned (body: Buffer, signature = ''): boolean {
  const expected = Buffer.from(sign(body))
  const given = Buffer.from(signature)
  // timingSafeEqual throws on unequal lengths, and the length is no secret.
  return given.length === expected.length && timingSafeEqual(given, expected)
}
