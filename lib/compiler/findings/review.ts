// Looks for the mistakes that can be seen in one template, with no request.
import type { Format } from '../../../types/core.js'
import type { Scope } from '../generate.js'
import type { Program } from '../program.js'
import type { Reference, Review, Template } from '../template.js'
import { NAMES_TEMPLATE } from '../usage.js'
import { Bindings, literalText } from './bindings.js'
import { misspeltKeys, unescapedType } from './front-matter-slips.js'
import { jsonOutline } from './json-outline.js'
import { builtXpaths, ejsHabits } from './risky-code.js'
import { checkStructure } from './structure.js'
import { unknownFields, unknownNames } from './unknown-names.js'
import { xmlOutline } from './xml-outline.js'

export function reviewTemplate (template: Template, format: Format, program: Program, scope: Scope): Omit<Review, 'unlikeEta'> {
  const bindings = new Bindings(program)
  const findings = [
    ...[unknownNames, unknownFields, ejsHabits, builtXpaths].flatMap((find) => find(program, bindings, scope)),
    ...misspeltKeys(template),
    ...unescapedType(template, format)
  ]

  const uses = (name: string): boolean => [...bindings.free.keys()].some((node) => node.name === name)
  const outline = format === 'xml' ? xmlOutline : format === 'json' && scope.checkJson ? jsonOutline : undefined
  // A template with no format of its own takes that of each call. With `response.bytes`, its text may not be sent.
  const isChecked = outline !== undefined && template.format !== undefined && !/\bresponse\b[^]*\.bytes\(/.test(template.source)
  const { broken, unfinished } = isChecked ? checkStructure(program, bindings, outline) : {}
  // JSON with no quotes in it may be meant for the inside of a string.
  const isBrokenAnywhere = broken !== undefined && (format === 'xml' || program.literals.some(({ text }) => text.includes('"')))
  if (isBrokenAnywhere) findings.push(broken)

  const includes = referencesOf([...NAMES_TEMPLATE], program, bindings, scope)
  return {
    findings,
    unlessPartial: isBrokenAnywhere || uses('layout') ? undefined : broken ?? unfinished,
    includes: includes.filter((reference) => reference !== undefined),
    includesUnknown: includes.includes(undefined),
    translationKeys: referencesOf(['T', 'THtml'], program, bindings, scope).filter((reference) => reference !== undefined)
  }
}

/** What each use of these built-in helpers names. It is `undefined` where that is no literal, or may rightly be missing. */
function referencesOf (helpers: readonly string[], program: Program, bindings: Bindings, { replaced }: Scope): Array<Reference | undefined> {
  return [...bindings.free.keys()].filter(({ name }) => helpers.includes(name) && !replaced.has(name)).map((node) => {
    const call = bindings.parentOf(node)
    const name = call?.type === 'CallExpression' && call.callee === node && !bindings.isTried(call) ? literalText(call.arguments[0]) : undefined
    return name ? { name, line: program.lineAt(node.start) } : undefined
  })
}
