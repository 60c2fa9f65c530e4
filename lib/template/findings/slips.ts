/**
 * Whether `word` is `known` with two neighbours swapped, or with a letter too many or too few inside it.
 * This is narrower than `nearest`, for names that may be anything. `host` is no slip for `post`,
 * nor is `items` one for `item`.
 */
export function isSlipFor (word: string, known: string): boolean {
  const [shorter, longer] = word.length < known.length ? [word, known] : [known, word]
  if (word === known || longer.length < 4 || longer.length - shorter.length > 1) return false

  let at = 0
  while (shorter[at] === longer[at]) at++
  if (shorter.length < longer.length) {
    const isInnerLetter = at > 0 && /[a-z]/i.test(longer[at]) && (at < shorter.length || longer[at] === longer[at - 1])
    return isInnerLetter && longer.slice(at + 1) === shorter.slice(at)
  }
  return shorter === longer.slice(0, at) + longer.charAt(at + 1) + longer[at] + longer.slice(at + 2)
}
