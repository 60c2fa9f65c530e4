// A key of the front matter that nearly spells one with an effect: `stauts: 404`.
import { lineOfKey } from '../../parse/front-matter.js'
import type { Code } from '../../analysis/analysis.js'
import { meantKey } from '../front-matter-keys.js'
import type { Rule } from '../rule.js'

export const misspeltKey: Rule = {
  name: 'misspelt-key',
  severity: 'error',
  find (code) {
    const { meta, source } = code.template
    return Object.keys(meta).flatMap((key) => {
      const meant = meantKey(key, meta)
      if (meant === undefined || mayRead(key, code)) return []
      const message = `"${key}" in the front matter has no effect. Did you mean "${meant}"?`
      return { line: lineOfKey(source, key), message }
    })
  }
}

/** An error stops the start, so any mention of the key beside one of `meta` counts, also in a string or in the text. */
function mayRead (key: string, { program }: Code): boolean {
  const mentions = (word: string): boolean => program.spans.some(({ token }) => token.content.includes(word))
  return mentions('meta') && mentions(key)
}
