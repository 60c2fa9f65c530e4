// Reads the key `expects` of a template's front matter.
import { dirname, resolve } from 'node:path'
import { yaml } from '../../base/libraries.js'
import { suggest } from '../../base/nearest.js'
import { isRecord } from '../../base/validators.js'
import type { Finding } from '../../template/findings/finding.js'
import { SourceText, type Range } from '../../template/source-text.js'
import type { Template } from '../../template/template.js'

/** A text in the front matter. */
export interface Written {
  text: string
  range: Range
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
export const KEYS = Object.keys(SHAPES)

/** The folder that samples and types are relative to. */
export function folderOf ({ path }: Template): string {
  return path === undefined ? process.cwd() : dirname(path)
}

export function pathOfSample (template: Template, written: string): string {
  return resolve(folderOf(template), written)
}

/** Every sample that the template names. */
export function samplesOf (template: Template, expects: Expects): Array<{ path: string, range: Range }> {
  function filesOf (expected: Expected): Written[] {
    if (expected.kind === 'fields') return expected.fields.flatMap(([, inner]) => filesOf(inner))
    return expected.kind === 'samples' ? expected.files : []
  }
  const files = Object.values(expects).flatMap(filesOf)
  return files.map(({ text, range }) => ({ path: pathOfSample(template, text), range }))
}

export function readExpects (template: Template, findings: Finding[]): Expects {
  const given = template.meta.expects
  if (!isMeantForUs(given)) return {}

  const rangeOf = rangeFinder(template)
  const warn = (path: Path, message: string): void => {
    findings.push({ template, range: rangeOf(path), message, severity: 'warning', rule: 'expects-shape' })
  }
  if (!isRecord(given)) {
    warn([], '"expects" has no effect here. Put the value under one of its keys: json, it or xml')
    return {}
  }

  const expects: Expects = {}
  for (const [key, value] of Object.entries(given)) {
    const expected = toExpected(value, [key], rangeOf)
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

function toExpected (value: unknown, path: Path, rangeOf: (path: Path) => Range): Expected | undefined {
  if (isSample(value)) return { kind: 'samples', files: [{ text: value, range: rangeOf(path) }] }
  if (typeof value === 'string') return { kind: 'type', type: { text: value, range: rangeOf(path) } }
  if (Array.isArray(value) && value.length > 0 && value.every(isSample)) {
    return { kind: 'samples', files: value.map((text, i) => ({ text, range: rangeOf([...path, i]) })) }
  }
  if (!isRecord(value)) return undefined

  const fields: Array<[string, Expected]> = []
  for (const [name, inner] of Object.entries(value)) {
    const expected = toExpected(inner, [...path, name], rangeOf)
    if (expected === undefined) return undefined
    fields.push([name, expected])
  }
  return { kind: 'fields', fields }
}

/** Gives the range of a value under `expects`. */
function rangeFinder (template: Template): (path: Path) => Range {
  const { parseDocument, isNode } = yaml()
  const source = new SourceText(template.source)
  // The opening fence stays, so that the offsets are those of the file. To YAML it starts a document.
  const document = parseDocument(source.text.slice(0, source.startOfLine(template.firstLine - 1)))

  return function rangeOf (path): Range {
    const node = document.getIn(['expects', ...path], true)
    if (isNode(node) && node.range) return source.range(node.range[0], node.range[1])
    // The value lies behind an alias.
    return path.length === 0 ? source.rangeOfLine(1) : rangeOf(path.slice(0, -1))
  }
}
