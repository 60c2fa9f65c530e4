// The request that curl's flags describe.
import { readFile } from 'node:fs/promises'
import { validateHeaderName } from 'node:http'
import { extname } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { assertExists, UsageError, type Flags } from './command.js'

export interface CurlRequest {
  method: string | undefined
  url: string | undefined
  headers: Record<string, string[]>
  body: Buffer | undefined
}

const FILE_TYPES = new Map([['.json', 'application/json'], ['.xml', 'application/xml']])

export async function curlRequest (flags: Flags): Promise<CurlRequest> {
  const method = flags.request as string | undefined
  const url = flags.url as string | undefined
  const headers = parseHeaders(flags.header as string[] | undefined ?? [])
  const pieces = flags.body as string[] | undefined
  if (pieces === undefined) return { method, url, headers, body: undefined }

  const typeOfFile = pieces[0].startsWith('@') ? FILE_TYPES.get(extname(pieces[0]).toLowerCase()) : undefined
  headers['content-type'] ??= [typeOfFile ?? 'application/x-www-form-urlencoded']
  // As in curl, several pieces make one form.
  const [first, ...others] = await Promise.all(pieces.map(readPiece))
  const body = Buffer.concat([first, ...others.flatMap((piece) => [Buffer.from('&'), piece])])
  return { method, url, headers, body }
}

function parseHeaders (lines: readonly string[]): CurlRequest['headers'] {
  const headers = Object.create(null) as CurlRequest['headers']
  for (const line of lines) {
    const [, name = '', value] = /^(.*?):(.*)$/s.exec(line) ?? []
    try {
      validateHeaderName(name)
    } catch {
      throw new UsageError(`-H takes "Name: value", and was given "${line}"`)
    }
    (headers[name.toLowerCase()] ??= []).push(value.trim())
  }
  return headers
}

async function readPiece (given: string): Promise<Buffer> {
  if (!given.startsWith('@')) return Buffer.from(given)
  if (given === '@-') return await buffer(process.stdin)
  assertExists(given.slice(1), 'file')
  return await readFile(given.slice(1))
}
