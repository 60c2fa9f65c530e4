import { levenshtein } from './libraries.js'

/** The candidate that `word` is most likely a typo for, if any is at most `maxEdits` edits away. */
export function nearest (word: string, candidates: Iterable<string>, maxEdits = editsFor(word)): string | undefined {
  let best: string | undefined
  // With as many edits as the word has letters, any short candidate would match.
  let limit = Math.min(maxEdits + 1, word.length)
  for (const candidate of candidates) {
    if (Math.abs(word.length - candidate.length) > maxEdits) continue
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase())
    if (distance < limit) [best, limit] = [candidate, distance]
  }
  return best
}

/** A sentence to add to a message, or nothing. */
export function suggest (word: string, candidates: Iterable<string>): string {
  const near = nearest(word, candidates)
  return near === undefined ? '' : `. Did you mean "${near}"?`
}

function editsFor (word: string): number {
  return word.length > 5 ? 2 : 1
}

/** Two swapped letters count as one edit. */
function editDistance (a: string, b: string): number {
  const edits = levenshtein().distance(a, b)
  const isSwap = edits === 2 && sortedLetters(a) === sortedLetters(b)
  return isSwap ? 1 : edits
}

function sortedLetters (word: string): string {
  return [...word].sort().join('')
}
