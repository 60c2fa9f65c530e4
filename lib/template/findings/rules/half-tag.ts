// A `%>` in the text that nothing has opened: `<= total %>`.
import type { Rule } from '../rule.js'

const MESSAGE = '"%>" closes no tag, so it is printed as text. A tag opens with <%, <%= or <%~'

// R has an operator `%>%`.
const CLOSING = /%>(?!%)/
/** The end of an HTML tag, as in `<td width=50%>`. */
const PERCENTAGE = /[\w-]=[\d.]+%>/g

export const halfTag: Rule = {
  name: 'half-tag',
  severity: 'warning',
  find ({ program: { spans } }) {
    // A page about templates prints the opening too, in one way or another.
    if (spans.some(({ token }) => token.content.includes('<%') || token.content.includes('&lt;%'))) return []

    return spans.flatMap(({ token }, i) => {
      if (token.kind !== 'text' || !token.content.includes('%>')) return []
      // As in `<td width=<%= share %>%>`.
      const followsValue = spans[i - 1]?.token.kind === 'value' && /\w=$/.test(spans[i - 2]?.token.content ?? '')
      const text = (followsValue ? `a=0${token.content}` : token.content).replace(PERCENTAGE, '')
      return text.split('\n').flatMap((row, n) => CLOSING.test(row) ? { line: token.line + n, message: MESSAGE } : [])
    })
  }
}
