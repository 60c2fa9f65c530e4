// Reads the key `expects` of a template's front matter.
import { dirname } from 'node:path'
import { yaml } from '../../base/libraries.js'
import { suggest } from '../../base/nearest.js'
import { isRecord } from '../../base/validators.js'
import type { Template } from '../../template/template.js'
import type { Report } from './report.js'

/** A text in the front matter. */
export interface Written {
  text: string
  line: number
}

export type Expected =
  | { kind: 'samples', files: Written[] }
  | { kind: 'type', type: Written }
  | { kind: 'fields', fields: Array<[name: string, Expected]> }

export type Expects = Partial<Record<'json' | 'it' | 'xml', Expected>>

type Path = ReadonlyArray<string | number>

const SHAPES = {
  json: { kinds: ['samples', 'type'], wanted: 'a sample such as ./push.json, a list of samples, or a type in quotes' },
  it: { kinds: ['samples', 'type', 'fields'], wanted: 'a sample such as ./user.json, a list of samples, or a type' },
  xml: { kinds: ['samples'], wanted: 'a sample such as ./order.xml, or a list of samples' }
}
const KEYS = Object.keys(SHAPES)

/** The folder that samples and types are relative to. */
export function folderOf ({ path }: Template): string {
  return path === undefined ? process.cwd() : dirname(path)
}

export function readExpects (template: Template, reports: Report[]): Expects {
  const given = template.meta.expects
  if (!isMeantForUs(given)) return {}

  const lineOf = lineFinder(template)
  const warn = (path: Path, message: string): void => {
    reports.push({ template, line: lineOf(path), message, severity: 'warning', rule: 'expects-shape' })
  }
  if (!isRecord(given)) {
    warn([], '"expects" has no effect here. Put the value under one of its keys: json, it or xml')
    return {}
  }

  const expects: Expects = {}
  for (const [key, value] of Object.entries(given)) {
    const expected = toExpected(value, [key], lineOf)
    const noEffect = `"${key}" in expects has no effect`
    if (!isKey(key)) warn([key], noEffect + (suggest(key, KEYS) || '. The keys are json, it and xml'))
    else if (SHAPES[key].kinds.includes(expected?.kind ?? '')) expects[key] = expected
    else warn([key], `${noEffect}. It takes ${SHAPES[key].wanted}`)
  }
  return expects
}

/** Front matter is free, so a template may have an `expects` that means something else. */
function isMeantForUs (given: unknown): boolean {
  const values = isRecord(given) ? Object.values(given) : [given]
  const namesFile = values.flat().some((value) => isSample(value) || String(value).startsWith('import('))
  return namesFile || (isRecord(given) && Object.keys(given).every(isKey))
}

function isKey (key: string): key is keyof Expects {
  return KEYS.includes(key)
}

function isSample (value: unknown): value is string {
  return typeof value === 'string' && (value.startsWith('./') || value.startsWith('../'))
}

function toExpected (value: unknown, path: Path, lineOf: (path: Path) => number): Expected | undefined {
  if (isSample(value)) return { kind: 'samples', files: [{ text: value, line: lineOf(path) }] }
  if (typeof value === 'string') return { kind: 'type', type: { text: value, line: lineOf(path) } }
  if (Array.isArray(value) && value.length > 0 && value.every(isSample)) {
    return { kind: 'samples', files: value.map((text, i) => ({ text, line: lineOf([...path, i]) })) }
  }
  if (!isRecord(value)) return undefined

  const fields: Array<[string, Expected]> = []
  for (const [name, inner] of Object.entries(value)) {
    const expected = toExpected(inner, [...path, name], lineOf)
    if (expected === undefined) return undefined
    fields.push([name, expected])
  }
  return { kind: 'fields', fields }
}

/** Gives the line of a value under `expects`. */
function lineFinder ({ source, firstLine }: Template): (path: Path) => number {
  const { LineCounter, parseDocument, isNode } = yaml()
  // The opening fence stays, so that the lines count as in the file. To YAML it starts a document.
  const frontMatter = source.split(/\r\n?|\n/, firstLine - 2).join('\n')
  const lineCounter = new LineCounter()
  const document = parseDocument(frontMatter, { lineCounter })

  return function lineOf (path): number {
    const node = document.getIn(['expects', ...path], true)
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line
    // The value lies behind an alias.
    return path.length === 0 ? 1 : lineOf(path.slice(0, -1))
  }
}
