import { levenshtein } from './libraries.js'

/** The candidate that `word` is most likely a slip for, if any is near enough. */
export function nearest (word: string, candidates: Iterable<string>, reach = word.length > 5 ? 2 : 1): string | undefined {
  const sorted = (text: string): string => [...text].sort().join('')
  let best: { candidate: string, distance: number } | undefined
  for (const candidate of candidates) {
    const [a, b] = [word.toLowerCase(), candidate.toLowerCase()]
    if (Math.abs(a.length - b.length) > reach) continue
    const edits = levenshtein().distance(a, b)
    // Two swapped letters are one slip.
    const distance = edits === 2 && sorted(a) === sorted(b) ? 1 : edits
    if (distance <= reach && distance < word.length && distance < (best?.distance ?? Infinity)) best = { candidate, distance }
  }
  return best?.candidate
}

/** A sentence to add to a message, or nothing. */
export function suggest (word: string, candidates: Iterable<string>): string {
  const near = nearest(word, candidates)
  return near === undefined ? '' : `. Did you mean "${near}"?`
}
