// What can stand at the cursor.
import { posix } from 'node:path'
import type { AnyNode } from 'acorn'
import { CompletionItemKind as Kind, type CompletionItem, type Position } from 'vscode-languageserver/node'
import { stemOf } from '../../base/template-names.js'
import { namesInPath } from '../../data/xml/inspect.js'
import type { Analysis, FieldRead } from '../../template/analysis/analysis.js'
import { roleOf } from '../../template/analysis/calls.js'
import { RENDER_NAMES } from '../../template/analysis/environment.js'
import { pathOf } from '../../template/analysis/paths.js'
import { REQUEST_FIELDS } from '../../template/analysis/request-fields.js'
import { RESPONSE_METHODS } from '../../template/analysis/response-methods.js'
import { review } from '../../template/findings/review.js'
import { parametersOf, routePathsOf } from '../../template/findings/route-parameters.js'
import { literalText } from '../../template/parse/ast.js'
import { fieldsBeside } from '../typecheck/check-fields.js'
import { elementNamedBy, isOfRequest } from '../typecheck/check-xml.js'
import type { Folder } from '../typecheck/folder.js'
import type { Names } from '../typecheck/xml-names.js'
import { draftAt, MARKER } from './draft.js'
import { completeFrontMatter } from './front-matter.js'
import { translationKeys } from './translations.js'
import type { OpenTemplate, Workspace } from './workspace.js'

interface Offer {
  items: CompletionItem[]
  /** How many characters before the word at the cursor an item replaces too. */
  reach?: number
}

const WORD_BEFORE = /[\p{L}\p{N}_$]*$/u
const WORD_AFTER = /^[\p{L}\p{N}_$]*/u
const IDENTIFIER = /^[\p{L}_$][\p{L}\p{N}_$]*$/u
/** No name is longer, and it keeps the search for one short. */
const MAX_WORD = 200

export async function complete (open: OpenTemplate, position: Position): Promise<CompletionItem[]> {
  const { document, workspace } = open
  const { text } = document.source
  const cursor = document.offsetAt(position)
  const inFrontMatter = completeFrontMatter(document, cursor)
  if (inFrontMatter !== undefined) return inFrontMatter

  const start = cursor - (WORD_BEFORE.exec(text.slice(Math.max(cursor - MAX_WORD, 0), cursor)) as string[])[0].length
  const end = cursor + (WORD_AFTER.exec(text.slice(cursor)) as string[])[0].length
  const draft = draftAt(open, start, end)
  if (draft === undefined) return []

  const { analysis, node } = draft
  const read = analysis.fieldReads.find(({ field }) => field.includes(MARKER))
  const { items, reach = 0 } = read === undefined
    ? offerAt(node, analysis, workspace)
    : { items: await fieldsOf(read, analysis, workspace), reach: read.field.indexOf(MARKER) }

  const range = document.rangeAt(start - reach, end)
  return items.map((item) => {
    // `user.first-name` would subtract.
    const needsBrackets = read !== undefined && text[start - 1] === '.' && !IDENTIFIER.test(item.label)
    if (!needsBrackets) return { ...item, textEdit: { range, newText: item.label } }
    const point = text[start - 2] === '?' ? start : start - 1
    const textEdit = { range: document.rangeAt(point, end), newText: `[${JSON.stringify(item.label)}]` }
    return { ...item, textEdit, filterText: text.slice(point, start) + item.label }
  })
}

function offerAt (node: AnyNode, analysis: Analysis, workspace: Workspace): Offer {
  if (node.type === 'Identifier') return { items: namesAt(node, analysis) }
  const [typed] = (literalText(node) ?? '').split(MARKER)
  const role = roleOf(node, analysis)
  switch (role) {
    case 'template name':
      return { items: itemsOf(templateNames(typed, analysis, workspace), Kind.File), reach: typed.length }
    case 'translation key': return { items: itemsOf(translationKeys(workspace), Kind.Text), reach: typed.length }
    case 'xml path': case 'xpath': return stepsAfter(typed, role === 'xpath', node, analysis, workspace)
    case 'xml attribute': {
      const attributes = folderFor(analysis, workspace).xmlNamesOf(analysis.template)?.all.attribute ?? []
      return { items: itemsOf(attributes, Kind.Field), reach: typed.replace('@', '').length }
    }
    default: return { items: [] }
  }
}

function itemsOf (labels: Iterable<string>, kind: Kind): CompletionItem[] {
  return [...new Set(labels)].map((label) => ({ label, kind }))
}

function namesAt (node: AnyNode & { type: 'Identifier' }, { bindings, environment }: Analysis): CompletionItem[] {
  const { builtIns, helpers } = environment
  const variables = bindings.visibleAt(node).map(({ name }) => name).filter((name) => name !== MARKER)
  const own = new Set([...variables, ...RENDER_NAMES, ...Object.keys(helpers)])
  return [
    ...[...own].map((label) => ({ label, kind: typeof helpers[label] === 'function' ? Kind.Function : Kind.Variable })),
    ...[...builtIns.values()].filter(({ name }) => !own.has(name)).map(({ name, signature, help }) => {
      return { label: name, kind: Kind.Function, detail: signature, documentation: help }
    })
  ]
}

async function fieldsOf (read: FieldRead, analysis: Analysis, workspace: Workspace): Promise<CompletionItem[]> {
  const { owner, field } = read
  const { template } = analysis
  switch (pathOf(owner, analysis)) {
    case 'request':
      return [...REQUEST_FIELDS].map(([label, { help }]) => ({ label, kind: Kind.Field, documentation: help }))
    case 'response':
      return [...RESPONSE_METHODS.values()].map(({ name, signature, help }) => {
        return { label: name.slice('response.'.length), kind: Kind.Method, detail: signature, documentation: help }
      })
    case 'meta': return itemsOf(Object.keys(template.meta), Kind.Field)
    case 'request.params': return itemsOf(routePathsOf(template).flatMap(parametersOf), Kind.Field)
  }

  const folder = folderFor(analysis, workspace)
  if (!isOfRequest(owner, analysis)) return itemsOf(await fieldsBeside(field, folder), Kind.Field)
  const names = folder.xmlNamesOf(template)
  if (names === undefined) return []
  const parent = elementNamedBy(owner, analysis)
  const isDocument = pathOf(owner, analysis) === 'request.xml'
  return xmlItems(isDocument ? names.roots : parent === undefined ? names.all : names.inside(parent))
}

function folderFor (analysis: Analysis, workspace: Workspace): Folder {
  review(analysis)
  return workspace.folder([analysis.template], workspace.view(analysis.template))
}

function templateNames (typed: string, { template }: Analysis, workspace: Workspace): string[] {
  const names = workspace.view().templates.filter(({ name }) => name !== template.name).map(({ name }) => stemOf(name))
  if (!typed.startsWith('.')) return names
  // Below a folder at the top, so that the working folder has no say.
  const relative = names.map((name) => posix.relative(posix.dirname(`/${template.name}`), `/${name}`))
  return relative.map((name) => name.startsWith('../') ? name : `./${name}`)
}

/** The names for the last step of a path. */
function stepsAfter (typed: string, isXPath: boolean, node: AnyNode, analysis: Analysis, workspace: Workspace): Offer {
  const names = folderFor(analysis, workspace).xmlNamesOf(analysis.template)
  if (names === undefined) return { items: [] }
  const [step] = /@?[\p{L}\p{N}_.-]*$/u.exec(typed) as string[]
  const earlier = typed.slice(0, typed.length - step.length).replace(/[\w.-]+:$/, '')
  const parent = namesInPath(/([^/[\]( ]+)(?:\[[^[\]]*\])*[/[]$/.exec(earlier)?.[1] ?? '').at(0)?.name

  const call = analysis.parentOf(node)
  const startsAtDocument = call?.type === 'CallExpression' && pathOf(call.arguments[0], analysis) === 'request.xml'
  const isFirst = earlier === '' ? startsAtDocument : isXPath && earlier === '/'
  const offered = parent === undefined ? isFirst ? names.roots : names.all : names.inside(parent)
  return { items: xmlItems(offered), reach: step.length }
}

function xmlItems ({ element, attribute }: Names): CompletionItem[] {
  return itemsOf([...element, ...[...attribute].map((name) => `@${name}`)], Kind.Field)
}
