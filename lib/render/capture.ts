// Runs a function of a template, and takes what it writes.
import { Misuse } from '../base/errors.js'
import type { Snippet, Writer } from '../template/escape/writer.js'

/** The running template. */
interface Writing {
  out: Writer
  createWriter (): Writer
}

export type Write = () => unknown

const CAPTURE_OR_BLOCK = '"await captureAsync(…)" or "await blockAsync(…)"'

export function capture (frame: Writing, write: Write, wayOut = CAPTURE_OR_BLOCK): Snippet {
  const outer = frame.out
  frame.out = frame.createWriter().record()
  try {
    const result = write()
    if (!(result instanceof Promise)) return frame.out.toSnippet()
    result.catch(() => {})
    throw new Misuse(`a function that awaits needs ${wayOut}`)
  } finally {
    frame.out = outer
  }
}

export async function captureAsync (frame: Writing, write: Write): Promise<Snippet> {
  const outer = frame.out
  const own = frame.out = frame.createWriter().record()
  try {
    await write()
    if (frame.out === own) return own.toSnippet()
    throw new Misuse('two captures or blocks ran at once, and their output would mix: await each in turn')
  } finally {
    frame.out = outer
  }
}

export function joinSnippets (frame: Writing, snippets: readonly Snippet[]): Writer {
  const out = frame.createWriter().record()
  for (const snippet of snippets) out.paste(snippet)
  return out
}
