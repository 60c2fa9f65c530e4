// A value that is looked for in the wrong place: `query('id')` on `/users/:id`, or `form('q')` on a GET route.
import type { AnyNode } from 'acorn'
import type { Remark } from '../../faults.js'
import { literalText } from '../../parse/ast.js'
import type { Code } from '../../analysis/analysis.js'
import { parametersOf, routePathsOf } from '../route-parameters.js'
import type { Rule } from '../rule.js'
import { alternativesAround, isWithin, ORDERING, resolvePath } from '../../analysis/value-types.js'

interface Read {
  node: AnyNode
  key: string
}

export const wrongSource: Rule = {
  name: 'wrong-source',
  severity: 'warning',
  find: (code) => [...queryForParams(code), ...formForQuery(code), ...dataForMeta(code)]
}

function queryForParams (code: Code): Remark[] {
  const paths = routePathsOf(code.template)
  if (paths.length === 0) return []
  // With an optional parameter, the query may stand in for it.
  const isAlwaysInPath = (key: string): boolean => {
    return paths.every((path) => parametersOf(path).includes(key) && !path.endsWith('?'))
  }
  const inPath = readsOf('request.params', code)
  return [...callsOf('query', code), ...readsOf('request.query', code)]
    .filter((read) => isAlwaysInPath(read.key) && !standsBeside(read, inPath, code))
    .map(({ node, key }) => code.remark(node, `"${key}" is in the route's path. Write request.params.${key}`))
}

function formForQuery (code: Code): Remark[] {
  const routes = [code.template.meta.route].flat()
  if (!routes.every((route) => typeof route === 'string' && /^\s*GET\s/i.test(route))) return []
  const inQuery = callsOf('query', code)
  return [...callsOf('form', code), ...readsOf('request.form', code)]
    .filter((read) => !standsBeside(read, inQuery, code))
    .map(({ node, key }) => code.remark(node, `a GET request has no form. Write query('${key}')`))
}

/** Only a comparison is looked at. A missing value that is printed fails under `strict`. */
function dataForMeta (code: Code): Remark[] {
  const { meta } = code.template
  if (!Object.values(meta).some((value) => typeof value === 'number')) return []
  const [inData, inMeta] = [readsOf('it', code), readsOf('meta', code)]
  return inData.flatMap((read) => {
    const { node, key } = read
    const user = code.parentOf(node)
    const isCompared = user?.type === 'BinaryExpression' && ORDERING.includes(user.operator)
    if (!isCompared || typeof meta[key] !== 'number' || standsBeside(read, inMeta, code)) return []
    const isReadAgain = inData.some((other) => other.key === key && other !== read)
    return isReadAgain ? [] : code.remark(node, `"${key}" is in the front matter. Write meta.${key}`)
  })
}

function callsOf (helper: string, code: Code): Read[] {
  return code.calls(helper).flatMap((node) => {
    const key = literalText(node.arguments[0])
    return key === undefined ? [] : { node, key }
  })
}

function readsOf (path: string, code: Code): Read[] {
  const reads = code.fieldReads.filter(({ owner }) => resolvePath(owner, code) === path)
  return reads.map(({ node, field }) => ({ node, key: field }))
}

/** Whether one expression takes the key from both places, to choose between them or to compare them. */
function standsBeside ({ node, key }: Read, others: Read[], code: Code): boolean {
  const user = code.userOf(node)
  const around = user?.type === 'BinaryExpression' ? user : alternativesAround(node, code)
  return others.some((other) => other.key === key && isWithin(other.node, around))
}
