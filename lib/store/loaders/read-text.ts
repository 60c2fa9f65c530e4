import { isUtf8 } from 'node:buffer'
import { readFile as readWithCallback } from 'node:fs'
import { promisify } from 'node:util'
import { decodeDocument, markedCharset } from '../../data/charset.js'

// The one in node:fs/promises takes twice as long for a small file.
const readFile = promisify(readWithCallback)

/** The text of a file, with LF for every line ending. The YAML parser does not know a lone CR. */
export async function readText (path: string): Promise<string> {
  const bytes = await readFile(path)
  const marked = markedCharset(bytes)
  if (marked === undefined && bytes.includes(0)) {
    throw new Error('the file holds NUL bytes, as UTF-16 without a byte-order mark does. Save it as UTF-8')
  }
  try {
    return decodeDocument(bytes, undefined, 'the file').replace(/\r\n?/g, '\n')
  } catch (cause) {
    const shouldBeUtf8 = marked === undefined || marked === 'UTF-8'
    const problem = shouldBeUtf8 ? `line ${firstBadLine(bytes)} is not valid UTF-8` : (cause as Error).message
    throw new Error(`${problem}. Save it as UTF-8`, { cause })
  }
}

function firstBadLine (bytes: Buffer): number {
  // Latin-1 turns each byte into one character and back.
  const lines = bytes.toString('latin1').split(/\r\n?|\n/)
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1
}
