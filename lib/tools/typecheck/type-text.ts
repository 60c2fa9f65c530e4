// Writes what a template expects as a TypeScript type.
import { resolve } from 'node:path'
import { isRecord } from '../../base/validators.js'
import type { Template } from '../../template/template.js'
import { folderOf, type Expected, type Written } from './expects.js'
import type { Samples } from './samples.js'

export interface TypeStyle {
  samples: Samples
  /** Members to add to each object of a sample. */
  sampleMembers: readonly string[]
  /** For a value that is `null` in every sample. The default is `unknown`. */
  onlyNull?: string
  /** Gives the text that stands for a type in the front matter. */
  refer (template: Template, type: Written): string
}

const RELATIVE_IMPORT = /(?<=\bimport\s*\(\s*)(['"])(\.\.?(?:\/.*?)?)\1/g

export function typeText (template: Template, expected: Expected | undefined, style: TypeStyle): string {
  if (expected === undefined) return 'unknown'
  if (expected.kind === 'type') return style.refer(template, expected.type)
  if (expected.kind === 'samples') return typeOfAll(style.samples.json(template, expected.files) ?? [], style)

  return objectType(expected.fields.map(([key, inner]) => {
    const isOptional = key.endsWith('?')
    return member(isOptional ? key.slice(0, -1) : key, isOptional, typeText(template, inner, style))
  }))
}

/** Rewrites the relative imports of a type. `move` gets each as an absolute path. */
export function withImportsMoved (template: Template, type: string, move: (path: string) => string): string {
  return type.replace(RELATIVE_IMPORT, (_, _quote, specifier: string) => {
    return JSON.stringify(move(resolve(folderOf(template), specifier)).replaceAll('\\', '/'))
  })
}

/** One type for all the values that the samples have in one place. */
function typeOfAll (values: readonly unknown[], style: TypeStyle): string {
  if (values.length === 0) return 'unknown'
  if (values.every((value) => value === null)) return style.onlyNull ?? 'unknown'

  const lists = values.filter((value) => Array.isArray(value))
  const objects = values.filter(isRecord)
  const primitives = values.filter((value) => value === null || typeof value !== 'object')
  const members = new Set<string>(primitives.map((value) => value === null ? 'null' : typeof value))
  // Only an integer that is too long for a number is read as a bigint.
  if (members.has('bigint')) members.add('number')
  if (lists.length > 0) members.add(`ReadonlyArray<${typeOfAll(lists.flat(), style)}>`)
  if (objects.length > 0) members.add(typeOfObjects(objects, style))
  return [...members].join(' | ')
}

function typeOfObjects (objects: ReadonlyArray<Record<string, unknown>>, style: TypeStyle): string {
  const valuesByKey = new Map<string, unknown[]>()
  for (const [key, value] of objects.flatMap(Object.entries)) {
    const values = valuesByKey.get(key) ?? []
    values.push(value)
    valuesByKey.set(key, values)
  }
  if (valuesByKey.size === 0) return 'Record<string, unknown>'

  const members = [...valuesByKey].map(([key, values]) => {
    return member(key, values.length < objects.length, typeOfAll(values, style))
  })
  return objectType([...members, ...style.sampleMembers])
}

function member (key: string, isOptional: boolean, type: string): string {
  return `${JSON.stringify(key)}${isOptional ? '?' : ''}: ${type}`
}

function objectType (members: readonly string[]): string {
  return `{ ${members.join(', ')} }`
}
