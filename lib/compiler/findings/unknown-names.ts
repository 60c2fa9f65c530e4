// Names and fields that are not there.
import type { AnyNode, Identifier } from 'acorn'
import type { Scope as LexicalScope } from 'eslint-scope'
import { nearest, suggest } from '../../base/nearest.js'
import type { Remark } from '../faults.js'
import type { Scope } from '../generate.js'
import type { Program } from '../program.js'
import { literalText, type Bindings } from './bindings.js'

const OWN_NAMES = ['it', 'request', 'response', 'meta']
const COMMON_GLOBALS = ['Array', 'Buffer', 'Date', 'JSON', 'Math', 'Number', 'Object', 'String']

/** What other frameworks call the fields, where spelling gives no hint. */
const FIELD_HINTS: Readonly<Record<string, string | undefined>> = {
  'request.rawBody': 'bytes', 'request.text': 'body', 'request.hostname': 'host', 'request.originalUrl': 'url', 'request.raw': 'original', 'response.code': 'status', 'response.setHeader': 'header'
}

export function unknownNames (program: Program, bindings: Bindings, { helpers }: Scope): Remark[] {
  const isTested = (node: Identifier): boolean => {
    const parent = bindings.parentOf(node)
    return parent?.type === 'UnaryExpression' && parent.operator === 'typeof'
  }
  const unknown = [...bindings.free].filter(([{ name }]) => !name.startsWith('__') && !OWN_NAMES.includes(name) && !Object.hasOwn(helpers, name) && !(name in globalThis))
  // A template that asks `typeof x` anywhere knows that `x` may be missing.
  const optional = new Set(unknown.filter(([node]) => isTested(node)).map(([{ name }]) => name))

  return unknown.filter(([{ name }]) => !optional.has(name)).map(([node, scope]) => {
    const { name } = node
    const isCalled = bindings.isCalled(node)
    const fitting = Object.keys(helpers).filter((key) => isCalled === (typeof helpers[key] === 'function'))
    const near = nearest(name, [...localsOf(scope), ...OWN_NAMES, ...fitting, ...COMMON_GLOBALS.filter((global) => global[0] === name[0].toUpperCase())])
    const wayOut = isCalled ? 'Add it to the helpers option, with a default if each call brings its own' : `For the caller's data, write "it.${name}"`
    return { line: program.lineAt(node.start), message: `"${name}" is not a helper, a variable or a global. ${near === undefined ? wayOut : `Did you mean "${near}"?`}` }
  })
}

function localsOf (scope: LexicalScope | null): string[] {
  return scope === null || scope.type === 'global' ? [] : [...scope.variables.map(({ name }) => name), ...localsOf(scope.upper as LexicalScope | null)]
}

export function unknownFields (program: Program, bindings: Bindings, { fields }: Scope): Remark[] {
  const reads = program.nodes.flatMap((node) => fieldReads(node))
  const isWritten = (node: AnyNode): boolean => {
    const parent = bindings.parentOf(node)
    return parent?.type === 'AssignmentExpression' && parent.left === node
  }
  const added = new Set(reads.filter(({ node }) => isWritten(node)).map(({ owner, field }) => `${bindings.freeName(owner)}.${field}`))

  return reads.flatMap(({ owner, field, node }) => {
    const line = program.lineAt(node.end)
    const name = bindings.freeName(owner) ?? ''
    if (Object.hasOwn(fields, name)) {
      if (fields[name].includes(field) || field in Object.prototype || added.has(`${name}.${field}`)) return []
      const known = FIELD_HINTS[`${name}.${field}`]
      return { line, message: `${name} has no field "${field}"${known === undefined ? suggest(field, fields[name]) : `. Did you mean "${known}"?`}` }
    }
    const [outer] = fieldReads(owner)
    const isOfBody = outer?.field === 'body' && bindings.freeName(outer.owner) === 'request'
    const isOfText = /^\d+$/.test(field) || field === 'length' || (field in String.prototype && bindings.isCalled(node))
    return isOfBody && !isOfText ? { line, message: `request.body is text, and has no field "${field}". Read it from request.json, request.xml or request.form` } : []
  })
}

/** The fields that `node` names, by `a.b`, `a['b']` or `const { b } = a`. */
function fieldReads (node: AnyNode): Array<{ owner: AnyNode, field: string, node: AnyNode }> {
  const read = (owner: AnyNode, key: AnyNode, isComputed: boolean, at: AnyNode): ReturnType<typeof fieldReads> => {
    const field = !isComputed && key.type === 'Identifier' ? key.name : literalText(key)
    return field === undefined ? [] : [{ owner, field, node: at }]
  }
  if (node.type === 'MemberExpression') return read(node.object, node.property, node.computed, node)
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern' || !node.init) return []
  const owner = node.init
  return node.id.properties.flatMap((property) => property.type === 'Property' ? read(owner, property.key, property.computed, property) : [])
}
