// A value that is looked for in the wrong place: `query('id')` on `/users/:id`, or `form('q')` on a GET route.
import type { Analysis } from '../../analysis/analysis.js'
import { alternativesAround } from '../../analysis/guards.js'
import { keysReadAt, keysReadFromRequest, type KeyRead } from '../../analysis/key-reads.js'
import { isWithin, ORDERING } from '../../parse/ast.js'
import { findingAt, type Found } from '../finding.js'
import { parametersOf, routePathsOf } from '../route-parameters.js'
import type { Rule } from '../rule.js'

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
  const inPath = keysReadAt('request.params', analysis)
  return keysReadFromRequest('query', analysis)
    .filter((read) => isAlwaysInPath(read.key) && !standsBeside(read, inPath, analysis))
    .map(({ node, key }) => findingAt(node, `"${key}" is in the route's path. Write request.params.${key}`, analysis))
}

function formForQuery (analysis: Analysis): Found[] {
  const routes = [analysis.template.meta.route].flat()
  if (!routes.every((route) => typeof route === 'string' && /^\s*GET\s/i.test(route))) return []
  const inQuery = keysReadFromRequest('query', analysis)
  return keysReadFromRequest('form', analysis)
    .filter((read) => !standsBeside(read, inQuery, analysis))
    .map(({ node, key }) => findingAt(node, `a GET request has no form. Write query('${key}')`, analysis))
}

/** Only a comparison is looked at. A missing value that is printed fails under `strict`. */
function dataForMeta (analysis: Analysis): Found[] {
  const { meta } = analysis.template
  if (!Object.values(meta).some((value) => typeof value === 'number')) return []
  const [inData, inMeta] = [keysReadAt('it', analysis), keysReadAt('meta', analysis)]
  return inData.flatMap((read) => {
    const { node, key } = read
    const user = analysis.parentOf(node)
    const isCompared = user?.type === 'BinaryExpression' && ORDERING.includes(user.operator)
    if (!isCompared || typeof meta[key] !== 'number' || standsBeside(read, inMeta, analysis)) return []
    const isReadAgain = inData.some((other) => other.key === key && other !== read)
    return isReadAgain ? [] : findingAt(node, `"${key}" is in the front matter. Write meta.${key}`, analysis)
  })
}

/** Whether one expression takes the key from both places, to choose between them or to compare them. */
function standsBeside ({ node, key }: KeyRead, others: KeyRead[], analysis: Analysis): boolean {
  const user = analysis.userOf(node)
  const around = user?.type === 'BinaryExpression' ? user : alternativesAround(node, analysis)
  return others.some((other) => other.key === key && isWithin(other.node, around))
}
