// A parameter that the template's route lacks: `request.params.idd` on `/users/:id`.
import { nearest } from '../../../base/nearest.js'
import { readsFrom } from '../../analysis/paths.js'
import { didYouMean } from '../finding.js'
import { parametersOf, routePathsOf } from '../route-parameters.js'
import type { StoreRule } from '../rule.js'

// It waits for the store, which knows the routes with their prefix.
export const unknownParam: StoreRule<{ name: string, namesRead: string[] }> = {
  name: 'unknown-param',
  severity: 'warning',
  find (analysis) {
    if (analysis.template.meta.route === undefined) return []
    const reads = readsFrom('request.params', analysis).filter(({ field }) => !(field in Object.prototype))
    const namesRead = reads.map(({ field }) => field)
    return reads.map(({ field, node }) => ({ range: analysis.rangeOfName(node), name: field, namesRead }))
  },
  confirm ({ name, namesRead }, _store, template) {
    const paths = routePathsOf(template)
    const parameters = [...new Set(paths.flatMap(parametersOf))]
    if (paths.length === 0 || parameters.includes(name)) return undefined

    const problem = `the route has no parameter "${name}"`
    const near = nearest(name, parameters)
    if (near !== undefined) return didYouMean(problem, near)
    const isSegment = paths.some((path) => path.split('/').includes(name))
    if (isSegment) return { message: `${problem}. Write it as :${name} in the route` }
    // The check command does not know the prefix, which may have parameters too.
    // So the name counts as a slip only if one of the route's own parameters is never read.
    const isOneUnread = parameters.some((parameter) => !namesRead.includes(parameter))
    return isOneUnread ? { message: `${problem}. It has ${parameters.join(', ')}` } : undefined
  }
}
