// What the store logs about templates that serve all the same.
import type { Format, Logger } from '../../types/core.js'
import { excerptOf } from '../template/faults.js'
import type { Template } from '../template/template.js'
import { confirm, suspicionsOf, withoutRepeats, type TemplateFinding } from '../template/findings/review.js'
import { missingTranslation, type KeyUse } from '../template/findings/rules/missing-translation.js'
import type { StoreView } from '../template/findings/store-view.js'

const COMMON_ELEMENTS = 'html|body|div|span|p|a|b|i|em|strong|h[1-6]|ul|ol|li|table|td|form|script|title'
const HTML_TAG = new RegExp(`<!doctype html|</(?:${COMMON_ELEMENTS})>`, 'i')

export function warnOfFinding (log: Logger, { template, line, message, rule, severity }: TemplateFinding): void {
  const { name, path, source } = template
  const details = { template: name, path, line, excerpt: excerptOf(source, line), rule, severity, reason: message }
  log.warn(details, `Template "${name}", line ${line}: ${message}`)
}

export function warnOfUnescapedHtml (log: Logger, { name, format, source }: Template, defaultFormat: Format): void {
  if (format !== undefined || defaultFormat !== 'txt' || !HTML_TAG.test(source)) return
  const problem = `Template "${name}" holds HTML tags but has no format, so it renders as txt, unescaped`
  log.warn({ template: name }, `${problem}. Name it "${name}.html" or set defaultFormat`)
}

/** The findings that a change of the translations has brought about. */
export function findingsByTranslations (before: StoreView, after: StoreView): TemplateFinding[] {
  return withoutRepeats(after.templates.flatMap(suspicionsOf).flatMap((suspicion) => {
    const finding = confirm(suspicion, after)
    if (finding === undefined || confirm(suspicion, before) !== undefined) return []
    if (suspicion.rule !== missingTranslation) return finding
    return { ...finding, message: `it needs the translation "${(suspicion.clue as KeyUse).key}", which was removed` }
  }))
}
