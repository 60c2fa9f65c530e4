// A value that was meant to be filled into a string: '/notes/${id}' in plain quotes, or `/notes/{note.id}`.
import type { AnyNode } from 'acorn'
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'

const IN_QUOTES = /\$\{([\w$]+)[\w$.]*\}/
/** Without a field, `{id}` may be part of a URI template. */
const WITHOUT_DOLLAR = /(?<!\{)\{([\w$]+)\.[\w$.]+\}/

export const unfilledString: Rule = {
  name: 'unfilled-string',
  severity: 'warning',
  find (code) {
    // A template that writes JavaScript has its own use for these.
    if (code.format === 'js') return []
    const inQuotes = code.nodes('Literal').flatMap((node) => {
      const found = typeof node.value === 'string' ? placeholderIn(node.value, IN_QUOTES, code) : undefined
      return found === undefined ? [] : code.remark(node, `"${found}" is filled in only between backticks`)
    })
    const withoutDollar = code.nodes('TemplateElement').flatMap((node) => {
      const text = node.value.raw.replaceAll('\\${', '')
      const found = placeholderIn(text, WITHOUT_DOLLAR, code)
      return found === undefined ? [] : code.remark(node, `"${found}" is not filled in. Put a $ before it`)
    })
    return [...inQuotes, ...withoutDollar]
  }
}

/** It counts only if it begins with a name that the template has. */
function placeholderIn (text: string, pattern: RegExp, code: Code): string | undefined {
  const [placeholder, name] = pattern.exec(text) ?? []
  if (placeholder === undefined) return undefined
  const isNamed = (node: AnyNode): boolean => node.type === 'Identifier' && node.name === name
  return ['it', 'request', 'meta'].includes(name) || code.nodes('Identifier').some(isNamed) ? placeholder : undefined
}
