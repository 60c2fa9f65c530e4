// A route that matches more than it says. In `/models/:id::run`, the router takes `id::run` for the parameter's name.
import { rangeOfKey } from '../../parse/front-matter.js'
import { parametersOf, routePathsOf } from '../route-parameters.js'
import type { Rule } from '../rule.js'

const NAME_AND_MORE = /^([\p{L}\p{N}_$]+)([^\p{L}\p{N}_$])/u

export const looseRoute: Rule = {
  name: 'loose-route',
  severity: 'warning',
  find: ({ template }) => routePathsOf(template).flatMap(parametersOf).flatMap((parameter) => {
    const [, name, separator] = NAME_AND_MORE.exec(parameter) ?? []
    if (name === undefined) return []
    return {
      range: rangeOfKey(template.source, 'route'),
      message: `the router takes all of "${parameter}" for the name of a parameter, so any text matches there. ` +
        `End the name with a pattern, as in :${name}([^${separator}]+)${parameter.slice(name.length)}`
    }
  })
}
