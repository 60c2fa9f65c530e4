// JSON or XML whose own text cannot be well-formed. Three rules name the kinds of it:
// text that fits into no document, as in `{"a" 1}`; text that leaves something open, as in `<a><b/>`;
// and a route's answer that could only be a partial, as in `"a": 1`.
import type { Analysis } from '../../analysis/analysis.js'
import { RESPONSE_METHODS } from '../../analysis/response-methods.js'
import { methodOf } from '../../parse/ast.js'
import type { Found } from '../finding.js'
import { followGrammar, type Grammar } from '../grammars/follow.js'
import { jsonGrammar } from '../grammars/json.js'
import { xmlGrammar } from '../grammars/xml.js'
import { unlessPartial } from '../partials.js'
import type { Rule, StoreRule } from '../rule.js'

/** A template has at most one of these. */
type Faults = Partial<Record<'malformed' | 'unfinished' | 'fragment', Found[]>>

export const malformedOutput: Rule = {
  name: 'malformed-output',
  severity: 'error',
  find: (analysis) => analysis.once(findFaults).malformed ?? []
}

export const unfinishedOutput: StoreRule<Found> = {
  name: 'unfinished-output',
  severity: 'error',
  find: (analysis) => analysis.once(findFaults).unfinished ?? [],
  confirm: ({ message }, store, template) => unlessPartial(message, template, store)
}

export const routedFragment: Rule = {
  name: 'routed-fragment',
  severity: 'warning',
  find: (analysis) => analysis.once(findFaults).fragment ?? []
}

function findFaults (analysis: Analysis): Faults {
  const grammar = grammarOf(analysis)
  if (grammar === undefined) return {}
  const { format, program, template } = analysis
  const { broken, unfinished = broken } = followGrammar(analysis, grammar, grammar.anywhere)

  // JSON with no quotes in it may be meant for the inside of a string.
  const fitsInString = format === 'json' && !program.literals.some(({ text }) => text.includes('"'))
  if (broken !== undefined && !fitsInString) return { malformed: [broken] }
  if (analysis.uses('layout').length > 0) return {}
  if (unfinished !== undefined) return { unfinished: [unfinished] }

  const asWhole = template.meta.route === undefined ? {} : followGrammar(analysis, grammar, [grammar.documentStart])
  return asWhole.broken === undefined ? {} : { fragment: [asWhole.broken] }
}

/** The grammar that the template's text must follow, if one is known. */
function grammarOf (analysis: Analysis): Grammar | undefined {
  // A template with no format of its own takes that of each call.
  const { format } = analysis.template
  if (format !== 'xml' && (format !== 'json' || !analysis.environment.checkJson)) return undefined
  if (mayReplaceText(analysis)) return undefined
  return format === 'xml' ? xmlGrammar : jsonGrammar
}

/** The methods of `response` can be chained, so any call of that name counts. */
function mayReplaceText (analysis: Analysis): boolean {
  return analysis.uses('response').length > 0 && analysis.nodes('CallExpression').some((call) => {
    return RESPONSE_METHODS.get(`response.${methodOf(call)}`)?.effect === 'payload'
  })
}
