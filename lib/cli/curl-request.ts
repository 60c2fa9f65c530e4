// The request that curl's flags describe.
import { readFile } from 'node:fs/promises'
import { validateHeaderName } from 'node:http'
import { extname } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { assertExists, UsageError, type Flags } from './command.js'

const TYPES: Readonly<Record<string, string | undefined>> = { '.json': 'application/json', '.xml': 'application/xml' }

export async function curlRequest (flags: Flags): Promise<{ method: string | undefined, headers: Record<string, string[]>, body: Buffer | undefined }> {
  const headers: Record<string, string[]> = Object.create(null) as Record<string, string[]>
  for (const line of flags.header as string[] | undefined ?? []) {
    const [, name = '', value] = /^(.*?):(.*)$/s.exec(line) ?? []
    try {
      validateHeaderName(name)
    } catch {
      throw new UsageError(`-H takes "Name: value", and was given "${line}"`)
    }
    (headers[name.toLowerCase()] ??= []).push(value.trim())
  }

  const given = flags.body as string[] | undefined
  const pieces = await Promise.all(given?.map(readPiece) ?? [])
  if (given !== undefined) {
    const typeOfFile = given[0].startsWith('@') ? TYPES[extname(given[0]).toLowerCase()] : undefined
    headers['content-type'] ??= [typeOfFile ?? 'application/x-www-form-urlencoded']
  }
  // As in curl, several pieces make one form.
  const body = given && Buffer.concat(pieces.flatMap((piece, i) => i === 0 ? [piece] : [Buffer.from('&'), piece]))
  return { method: flags.request as string | undefined, headers, body }
}

async function readPiece (given: string): Promise<Buffer> {
  if (!given.startsWith('@')) return Buffer.from(given)
  if (given === '@-') return await buffer(process.stdin)
  assertExists(given.slice(1), 'file')
  return await readFile(given.slice(1))
}
