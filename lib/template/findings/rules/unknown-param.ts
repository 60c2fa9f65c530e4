// A parameter that the template's route lacks: `request.params.idd` on `/users/:id`.
import { nearest } from '../../../base/nearest.js'
import { parametersOf, routePathsOf } from '../route-parameters.js'
import type { StoreRule } from '../rule.js'
import { resolvePath } from '../../analysis/value-types.js'

// It waits for the store, which knows the routes with their prefix.
export const unknownParam: StoreRule<{ line: number, name: string, namesRead: string[] }> = {
  name: 'unknown-param',
  severity: 'warning',
  find (code) {
    if (code.template.meta.route === undefined) return []
    const reads = code.fieldReads.filter(({ owner, field }) => {
      return resolvePath(owner, code) === 'request.params' && !(field in Object.prototype)
    })
    const namesRead = reads.map(({ field }) => field)
    return reads.map(({ field, node }) => ({ line: code.lineOf(node), name: field, namesRead }))
  },
  confirm ({ name, namesRead }, _store, template) {
    const paths = routePathsOf(template)
    const parameters = [...new Set(paths.flatMap(parametersOf))]
    if (paths.length === 0 || parameters.includes(name)) return undefined

    const problem = `the route has no parameter "${name}"`
    const near = nearest(name, parameters)
    if (near !== undefined) return `${problem}. Did you mean "${near}"?`
    if (paths.some((path) => path.split('/').includes(name))) return `${problem}. Write it as :${name} in the route`
    // The check command does not know the prefix, which may have parameters too. So it takes a second sign.
    const isOneUnread = parameters.some((parameter) => !namesRead.includes(parameter))
    return isOneUnread ? `${problem}. It has ${parameters.join(', ')}` : undefined
  }
}
