// A `%>` in the text that nothing has opened: `<= total %>`.
import type { Rule } from '../rule.js'

const MESSAGE = '"%>" closes no tag, so it is printed as text. A tag opens with <%, <%= or <%~'

/** A `%>` that is neither in R's operator `%>%`, nor the end of an HTML tag, as in `<td width=50%>`. */
const CLOSING = /(?<![\w-]=[\d.]+)%>(?!%)/g

export const halfTag: Rule = {
  name: 'half-tag',
  severity: 'warning',
  find ({ program: { spans, source } }) {
    // A page about templates prints the opening too, in one way or another.
    if (spans.some(({ token }) => token.content.includes('<%') || token.content.includes('&lt;%'))) return []

    return spans.flatMap(({ token }, i) => {
      if (token.kind !== 'text' || !token.content.includes('%>')) return []
      // As in `<td width=<%= share %>%>`.
      const followsValue = spans[i - 1]?.token.kind === 'value' && /\w=$/.test(spans[i - 2]?.token.content ?? '')
      return [...token.content.matchAll(CLOSING)]
        .filter(({ index }) => !followsValue || !/^[\d.]*$/.test(token.content.slice(0, index)))
        .map(({ index }) => ({ range: source.range(token.start + index, token.start + index + 2), message: MESSAGE }))
    })
  }
}
