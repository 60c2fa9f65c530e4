// The notes of `check --from-eta`: where a template's output can differ from stock Eta's by more than entities.
import type { Format } from '../../../types/core.js'
import { normalizeName, resolveName } from '../../base/template-names.js'
import { parseTemplate } from '../compile/compile.js'
import type { Remark } from '../faults.js'
import type { Scope } from '../compile/generate.js'
import { calleeOf } from '../parse/ast.js'
import type { Template } from '../template.js'
import { Code } from '../analysis/analysis.js'
import { includesOf } from '../analysis/includes.js'
import type { StoreView } from './store-view.js'
import { isNumber } from '../analysis/value-types.js'

/** A tag that is just a call of one of these gives what its author means by it. */
const DELIBERATE = ['urlPath', 'encodeURIComponent']

export function notesFromEta (template: Template, format: Format, scope: Scope, store: StoreView): Remark[] {
  const code = new Code(parseTemplate(template, format), scope)
  const notes = [...escapedOtherwise(code), ...foundElsewhere(code, store)]
  const distinct = new Map(notes.map((note) => [`${note.line} ${note.message}`, note]))
  return [...distinct.values()].sort((a, b) => a.line - b.line)
}

function escapedOtherwise (code: Code): Remark[] {
  return code.placedValues.flatMap(({ expression, line, place }) => {
    const message = place.traits.unlikeEta
    const isDeliberate = expression.type === 'ObjectExpression' || DELIBERATE.includes(calleeOf(expression) ?? '')
    return message === undefined || isDeliberate || isNumber(expression, code) ? [] : { line, message }
  })
}

/** Eta looks for a bare name beside the including file, and we look from the root. */
function foundElsewhere (code: Code, store: StoreView): Remark[] {
  return includesOf(code).flatMap(({ call, name, target }) => {
    if (/^\.{0,2}\//.test(name)) return []
    const neighbour = normalizeName(resolveName(`./${name}`, code.template.name))
    if (neighbour === target || !store.has(neighbour) || !store.has(target)) return []
    const difference = `"${name}" is looked up from the root here, and Eta takes "${neighbour}"`
    return code.remark(call, `${difference}. For that one, write "./${name}"`)
  })
}
