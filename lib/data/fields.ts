// The fields of a form or a query, in the shapes that the view gives them.
import type { FieldNode, FieldTree, Limits } from '../../types/core.js'
import { allValues, dictionary, firstValues, type Dictionary, type Pairs } from '../base/dictionary.js'
import { errors, withinStack } from '../base/errors.js'

export interface Fields {
  pairs: Pairs
  /**
   * Why a field did not decode, by the index of its name.
   * `pairs` holds what could be made of such a field, and only reading it fails.
   */
  faults: Map<number, unknown> | undefined
}

export const NO_FIELDS: Fields = { pairs: [], faults: undefined }

const BRACKETED = /^([^[\]]+)\[(.*)\]$/s
const INDEX = /^(?:0|[1-9]\d{0,14})$/

export function tooManyFields (subject: string, maxFields: number): Error {
  return new errors.FST_RENDER_BODY_LIMIT(`${subject} has more fields than limits.fields (${maxFields})`)
}

export function firstFields ({ pairs, faults }: Fields): Dictionary<string> {
  const first = firstValues(pairs)
  if (faults === undefined) return first
  const seen = new Set<string>()
  for (let i = 0; i < pairs.length; i += 2) {
    if (!seen.has(pairs[i]) && faults.has(i)) failOnRead(first, pairs[i], faults.get(i))
    seen.add(pairs[i])
  }
  return first
}

export function allFields ({ pairs, faults }: Fields): Dictionary<string[]> {
  const all = allValues(pairs)
  for (const [index, fault] of faults ?? []) failOnRead(all, pairs[index], fault)
  return all
}

function failOnRead (target: object, key: string, fault: unknown): void {
  Object.defineProperty(target, key, { enumerable: true, configurable: true, get () { throw fault } })
}

/** What the fields hold under one name, or one path of brackets. */
class FieldBranch {
  readonly values: string[] = []
  readonly children = new Map<string, FieldBranch>()
  fault: unknown
  #nextIndex = 0

  /** `''`, as in `a[]`, adds an item. */
  child (written: string): FieldBranch {
    const key = written === '' ? String(this.#nextIndex) : written
    if (INDEX.test(key)) this.#nextIndex = Math.max(this.#nextIndex, Number(key) + 1)
    return this.named(key)
  }

  named (key: string): FieldBranch {
    let child = this.children.get(key)
    if (child === undefined) this.children.set(key, child = new FieldBranch())
    return child
  }

  /** Only keys that count from 0 with no gap make a list. So `qty[1042]` keeps its key, and takes little memory. */
  toNode (): FieldNode {
    if (this.children.size === 0) return this.values.length === 1 ? this.values[0] : this.values
    const isList = this.#nextIndex === this.children.size && [...this.children.keys()].every((key) => INDEX.test(key))
    return this.fill(isList ? Array.from<FieldNode>({ length: this.#nextIndex }) : dictionary<FieldNode>())
  }

  fill<Target extends object> (target: Target): Target {
    for (const [key, child] of this.children) {
      if (child.values.length > 0 && child.children.size > 0) {
        const message = `The field "${key.slice(0, 100)}" is sent both as a value and with brackets after it`
        child.fault ??= new errors.FST_RENDER_INVALID_BODY(message)
      }
      if (child.fault === undefined) (target as FieldTree)[key] = child.toNode()
      else failOnRead(target, key, child.fault)
    }
    return target
  }
}

export function fieldTree ({ pairs, faults }: Fields, limits: Required<Limits>): FieldTree {
  const root = new FieldBranch()
  for (let i = 0; i < pairs.length; i += 2) {
    const [name, ...keys] = pathOf(pairs[i])
    if (keys.length >= limits.depth) {
      throw new errors.FST_RENDER_BODY_LIMIT(`A field's name nests deeper than limits.depth (${limits.depth})`)
    }
    const leaf = keys.reduce((branch, key) => branch.child(key), root.named(name))
    leaf.values.push(pairs[i + 1])
    leaf.fault ??= faults?.get(i)
  }
  return withinStack(() => root.fill(dictionary<FieldNode>()), 'A bracketed name')
}

/** A name whose brackets do not pair up is one name. */
function pathOf (name: string): string[] {
  const [, first, rest] = BRACKETED.exec(name) ?? []
  const keys = rest?.split('][')
  return keys === undefined || keys.some((key) => /[[\]]/.test(key)) ? [name] : [first, ...keys]
}
