// Whether a template's own text can be well-formed JSON or XML.
import { methodOf } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import { followOutline, type Outline, type Shape } from './follow.js'
import { jsonOutline } from './json.js'
import { xmlOutline } from './xml.js'

/** The methods of `response` that send something else in place of the text. */
const REPLACE_TEXT = ['bytes', 'stream', 'events']

// Several rules ask for it.
const shapes = new WeakMap<Code, Shape>()

/** `broken` is a mistake in any template. `unfinished` is one only in a template that is not a partial. */
export function shapeOf (code: Code): Shape {
  if (!shapes.has(code)) shapes.set(code, findShape(code))
  return shapes.get(code) as Shape
}

/** The grammar that the template's text must follow, if one is known. */
export function outlineOf (code: Code): Outline | undefined {
  // A template with no format of its own takes that of each call.
  const { format } = code.template
  if (format !== 'xml' && (format !== 'json' || !code.scope.checkJson)) return undefined
  if (mayReplaceText(code)) return undefined
  return format === 'xml' ? xmlOutline : jsonOutline
}

function findShape (code: Code): Shape {
  const outline = outlineOf(code)
  if (outline === undefined) return {}
  const { broken, unfinished } = followOutline(code, outline, outline.anywhere)

  // JSON with no quotes in it may be meant for the inside of a string.
  const fitsInString = code.format === 'json' && !code.program.literals.some(({ text }) => text.includes('"'))
  if (broken !== undefined && !fitsInString) return { broken }
  return code.uses('layout').length > 0 ? {} : { unfinished: broken ?? unfinished }
}

function mayReplaceText (code: Code): boolean {
  if (code.uses('response').length === 0) return false
  return code.nodes('CallExpression').some((call) => REPLACE_TEXT.includes(methodOf(call) ?? ''))
}
