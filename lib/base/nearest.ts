import { levenshtein } from './libraries.js'

/** The candidate that `word` is most likely a slip for, if any is at most `reach` edits away. */
export function nearest (word: string, candidates: Iterable<string>, reach = usualReach(word)): string | undefined {
  let best: string | undefined
  // A word has nothing in common with one that is its whole length away.
  let limit = Math.min(reach + 1, word.length)
  for (const candidate of candidates) {
    if (Math.abs(word.length - candidate.length) > reach) continue
    const distance = slipsBetween(word.toLowerCase(), candidate.toLowerCase())
    if (distance < limit) [best, limit] = [candidate, distance]
  }
  return best
}

/** A sentence to add to a message, or nothing. */
export function suggest (word: string, candidates: Iterable<string>): string {
  const near = nearest(word, candidates)
  return near === undefined ? '' : `. Did you mean "${near}"?`
}

function usualReach (word: string): number {
  return word.length > 5 ? 2 : 1
}

function slipsBetween (a: string, b: string): number {
  const edits = levenshtein().distance(a, b)
  const isSwap = edits === 2 && sortedLetters(a) === sortedLetters(b)
  return isSwap ? 1 : edits
}

function sortedLetters (word: string): string {
  return [...word].sort().join('')
}
