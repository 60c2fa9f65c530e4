// An include whose output is dropped: `<% include('nav') %>`. A partial that writes nothing is run for its effect.
import { dashedStatements } from '../../analysis/effects.js'
import { includesOf } from '../../analysis/includes.js'
import type { StoreRule } from '../rule.js'
import { summaryOf } from '../../analysis/summary.js'

export const unusedInclude: StoreRule<{ line: number, name: string, target: string }> = {
  name: 'unused-include',
  severity: 'warning',
  find (code) {
    // These are for the rule ejs-tag.
    const dashed = new Set<unknown>(dashedStatements(code))
    return includesOf(code, ['include', 'includeAsync'])
      .filter(({ call }) => code.isDropped(call) && !dashed.has(code.userOf(call)))
      .map(({ call, name, target }) => ({ line: code.lineOf(call), name, target }))
  },
  confirm ({ name, target }, store) {
    if (!store.find(target).some((partial) => summaryOf(partial).hasOutput)) return undefined
    return `the output of "${name}" is dropped. To print it, open the tag with <%~`
  }
}
