// In EJS, `<%- value %>` prints. Here it is a code tag that trims a line break.
import { dashedStatements, isMeantToPrint } from '../../analysis/effects.js'
import type { Rule } from '../rule.js'

export const EJS_MESSAGE = '"<%-" runs code and prints nothing, unlike in EJS. ' +
  'Write <%~ %> to print raw, or <%= %> to escape'

export const ejsTag: Rule = {
  name: 'ejs-tag',
  severity: 'error',
  find: (code) => dashedStatements(code)
    .filter(({ expression }) => isMeantToPrint(expression, code))
    .map((statement) => code.remark(statement, EJS_MESSAGE))
}
