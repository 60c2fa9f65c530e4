// A value that is looked for in the wrong place: `query('id')` on `/users/:id`, or `form('q')` on a GET route.
import type { AnyNode } from 'acorn'
import type { Analysis } from '../../analysis/analysis.js'
import { callsOf } from '../../analysis/calls.js'
import { alternativesAround } from '../../analysis/guards.js'
import { readsFrom } from '../../analysis/paths.js'
import { isWithin, literalText, ORDERING } from '../../parse/ast.js'
import { findingAt, type Found } from '../finding.js'
import { parametersOf, routePathsOf } from '../route-parameters.js'
import type { Rule } from '../rule.js'

interface Read {
  node: AnyNode
  key: string
}

export const wrongSource: Rule = {
  name: 'wrong-source',
  severity: 'warning',
  find: (analysis) => [...queryForParams(analysis), ...formForQuery(analysis), ...dataForMeta(analysis)]
}

function queryForParams (analysis: Analysis): Found[] {
  const paths = routePathsOf(analysis.template)
  if (paths.length === 0) return []
  // With an optional parameter, the query may stand in for it.
  const isAlwaysInPath = (key: string): boolean => {
    return paths.every((path) => parametersOf(path).includes(key) && !path.endsWith('?'))
  }
  const inPath = readsOf('request.params', analysis)
  return [...keysReadBy('query', analysis), ...readsOf('request.query', analysis)]
    .filter((read) => isAlwaysInPath(read.key) && !standsBeside(read, inPath, analysis))
    .map(({ node, key }) => findingAt(node, `"${key}" is in the route's path. Write request.params.${key}`, analysis))
}

function formForQuery (analysis: Analysis): Found[] {
  const routes = [analysis.template.meta.route].flat()
  if (!routes.every((route) => typeof route === 'string' && /^\s*GET\s/i.test(route))) return []
  const inQuery = keysReadBy('query', analysis)
  return [...keysReadBy('form', analysis), ...readsOf('request.form', analysis)]
    .filter((read) => !standsBeside(read, inQuery, analysis))
    .map(({ node, key }) => findingAt(node, `a GET request has no form. Write query('${key}')`, analysis))
}

/** Only a comparison is looked at. A missing value that is printed fails under `strict`. */
function dataForMeta (analysis: Analysis): Found[] {
  const { meta } = analysis.template
  if (!Object.values(meta).some((value) => typeof value === 'number')) return []
  const [inData, inMeta] = [readsOf('it', analysis), readsOf('meta', analysis)]
  return inData.flatMap((read) => {
    const { node, key } = read
    const user = analysis.parentOf(node)
    const isCompared = user?.type === 'BinaryExpression' && ORDERING.includes(user.operator)
    if (!isCompared || typeof meta[key] !== 'number' || standsBeside(read, inMeta, analysis)) return []
    const isReadAgain = inData.some((other) => other.key === key && other !== read)
    return isReadAgain ? [] : findingAt(node, `"${key}" is in the front matter. Write meta.${key}`, analysis)
  })
}

function keysReadBy (helper: string, analysis: Analysis): Read[] {
  return callsOf(helper, analysis).flatMap((node) => {
    const key = literalText(node.arguments[0])
    return key === undefined ? [] : { node, key }
  })
}

function readsOf (path: string, analysis: Analysis): Read[] {
  return readsFrom(path, analysis).map(({ node, field }) => ({ node, key: field }))
}

/** Whether one expression takes the key from both places, to choose between them or to compare them. */
function standsBeside ({ node, key }: Read, others: Read[], analysis: Analysis): boolean {
  const user = analysis.userOf(node)
  const around = user?.type === 'BinaryExpression' ? user : alternativesAround(node, analysis)
  return others.some((other) => other.key === key && isWithin(other.node, around))
}
