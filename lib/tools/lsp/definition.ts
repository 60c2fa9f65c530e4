import { existsSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { Location, Range, type Position } from 'vscode-languageserver/node'
import { variantFor } from '../../store/catalog.js'
import { roleOf } from '../../template/analysis/calls.js'
import { includesOf } from '../../template/analysis/includes.js'
import { literalText } from '../../template/parse/ast.js'
import { samplesOf } from '../typecheck/expects.js'
import { nodeAt } from './node-at.js'
import { locationsOfKey } from './translations.js'
import type { OpenTemplate } from './workspace.js'

export function define (open: OpenTemplate, position: Position): Location[] {
  const found = nodeAt(open, position)
  if (found === undefined) return startsOf(sampleAt(open, position))

  const { node, analysis } = found
  if (roleOf(node, analysis) === 'translation key') return locationsOfKey(literalText(node) ?? '', open.workspace)
  const include = includesOf(analysis).find(({ argument }) => argument === node)
  const variants = include === undefined ? [] : open.workspace.view().find(include.target)
  return startsOf((variantFor(variants, analysis.format) ?? variants.at(0))?.path)
}

function sampleAt ({ workspace, document, template, fault }: OpenTemplate, position: Position): string | undefined {
  if (template === undefined || fault !== undefined) return undefined
  const offset = document.offsetAt(position)
  return samplesOf(template, workspace.folder([template]).expectsOf(template)).find(({ range }) => {
    const [start, end] = document.offsetsOf(range)
    return offset >= start && offset <= end
  })?.path
}

function startsOf (path: string | undefined): Location[] {
  if (path === undefined || !existsSync(path)) return []
  return [Location.create(pathToFileURL(path).href, Range.create(0, 0, 0, 0))]
}
