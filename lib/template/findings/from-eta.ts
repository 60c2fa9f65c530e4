// The notes of `check --from-eta`: where a template's output can differ from stock Eta's by more than entities.
import { normalizeName, resolveName } from '../../base/template-names.js'
import type { Analysis } from '../analysis/analysis.js'
import { contextsOf } from '../analysis/escaping-contexts.js'
import { requiredIncludesOf } from '../analysis/includes.js'
import { isNumber } from '../analysis/value-types.js'
import type { InnerPart } from '../escape/escaping-context.js'
import { findingAt, withoutRepeats, type Finding, type Found } from './finding.js'
import type { StoreView } from './store-view.js'

const DIFFERENCES: Record<InnerPart, string> = {
  query: "a value in a URL's query is percent-encoded. " +
    'For a whole query, pass a URLSearchParams, and do not encode a value yourself',
  path: "a value in a URL's path is one segment, so its slashes become %2F. To keep them, write urlPath(…)",
  script: 'a value in a script is written as JSON, so text gains quotes. ' +
    'To write code, use <%~ %> with text that you trust',
  'style element': 'a value in <style> cannot be a rule or a declaration. ' +
    'To write CSS, use <%~ %> with text that you trust',
  'style attribute': 'text as a whole style is ignored by the browser. Pass an object, such as { color: it.color }'
}

export function notesFromEta (analysis: Analysis, store: StoreView): Finding[] {
  const found = [...escapedOtherwise(analysis), ...foundElsewhere(analysis, store)]
  const notes = found.map((note): Finding => ({ ...note, template: analysis.template, severity: 'note' }))
  return withoutRepeats(notes).sort((a, b) => a.range.line - b.range.line)
}

function escapedOtherwise (analysis: Analysis): Found[] {
  return contextsOf(analysis).values.flatMap(({ expression, context: { traits: { innerPart } } }) => {
    const encoding = analysis.calleeOf(expression)?.encoding
    const isDeliberate = expression.type === 'ObjectExpression' || encoding === 'url path' || encoding === 'url component'
    if (innerPart === undefined || isDeliberate || isNumber(expression, analysis)) return []
    return findingAt(expression, DIFFERENCES[innerPart], analysis)
  })
}

/** Eta looks for a bare name beside the including file, and we look from the root. */
function foundElsewhere (analysis: Analysis, store: StoreView): Found[] {
  return requiredIncludesOf(analysis).flatMap(({ argument, name, target }) => {
    if (/^\.{0,2}\//.test(name)) return []
    const neighbour = normalizeName(resolveName(`./${name}`, analysis.template.name))
    if (neighbour === target || !store.has(neighbour) || !store.has(target)) return []
    const difference = `"${name}" is looked up from the root here, and Eta takes "${neighbour}"`
    const fix = `./${name}`
    return { range: analysis.rangeOfName(argument), message: `${difference}. For that one, write "${fix}"`, fix }
  })
}
