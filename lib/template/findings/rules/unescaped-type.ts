// A `type` in the front matter that the template's format does not escape for: `txt` under `text/html`.
import { ESCAPED_FOR, formatOfType } from '../../../base/formats.js'
import { rangeOfKey } from '../../parse/front-matter.js'
import type { Rule } from '../rule.js'

export const unescapedType: Rule = {
  name: 'unescaped-type',
  severity: 'error',
  find ({ template: { type, source }, format }) {
    if (type === undefined) return []
    const readAs = formatOfType(type)
    // Any output is safe as plain text.
    if (readAs === undefined || readAs === 'txt' || readAs === 'md') return []

    const fitting = ESCAPED_FOR[readAs]
    if ((fitting ?? [readAs]).includes(format)) return []
    // Under a type that is neither parsed as markup nor run, only a value can do harm.
    if (fitting === undefined && !source.includes('<%=')) return []

    const [mediaType] = type.split(';', 1)
    const problem = `the format ${format} does not escape values for the type "${mediaType}"`
    return [{ range: rangeOfKey(source, 'type'), message: `${problem}. Give the template the format ${readAs}` }]
  }
}
