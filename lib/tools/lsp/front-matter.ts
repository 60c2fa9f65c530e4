// Completion in the front matter.
import { CompletionItemKind as Kind, type CompletionItem } from 'vscode-languageserver/node'
import { FORMATS } from '../../base/formats.js'
import { RULE_NAMES } from '../../template/findings/rules/index.js'
import { FRONT_MATTER_KEYS } from '../../template/parse/front-matter.js'
import { KEYS as EXPECTS_KEYS } from '../typecheck/expects.js'
import type { Document } from './document.js'

const VALUES = new Map<string, readonly string[]>([['format', FORMATS], ['allow', RULE_NAMES]])

/** It gives `undefined` outside the front matter, whose closing fence may still be missing. */
export function completeFrontMatter (document: Document, cursor: number): CompletionItem[] | undefined {
  const [first, ...lines] = document.source.text.slice(0, cursor).split('\n')
  const isFence = (line: string): boolean => line.trimEnd() === '---'
  const hasEnded = lines.some((line) => isFence(line) || line.includes('<%'))
  if (!isFence(first) || lines.length === 0 || hasEnded) return undefined

  const line = lines.at(-1) as string
  const [word] = /(?<![\w-])[\w-]*$/.exec(line) as string[]
  const [rest] = /^[\w-]*(?:: ?)?/.exec(document.source.text.slice(cursor)) as string[]
  const range = document.rangeAt(cursor - word.length, cursor + rest.length)
  const toKey = (label: string, documentation?: string): CompletionItem => {
    return { label, kind: Kind.Property, documentation, textEdit: { range, newText: `${label}: ` } }
  }
  if (word === line) return [...FRONT_MATTER_KEYS].map(([key, help]) => toKey(key, help))

  const [key] = (lines.findLast((each) => /^\w/.test(each)) ?? '').split(':', 1)
  if (key === 'expects') return line.trim() === word ? EXPECTS_KEYS.map((label) => toKey(label)) : []
  return (VALUES.get(key) ?? []).map((label) => ({ label, kind: Kind.Value, textEdit: { range, newText: label } }))
}
