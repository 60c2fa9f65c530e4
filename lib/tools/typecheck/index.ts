// What the commands use. They import this only when they need it, so that `serve` never loads it.
import type { Config } from '../../base/config.js'
import { allowancesOf, allows } from '../../template/findings/allow.js'
import type { Store } from '../../store/store.js'
import { checkFields } from './check-fields.js'
import { checkXml } from './check-xml.js'
import { declarationsOf } from './declarations.js'
import { Folder } from './folder.js'
import type { Report } from './report.js'

export { TypeScriptMissing } from './tsc.js'

interface Declarations {
  text: string
  /** What is wrong with the `expects` that the text comes from. */
  reports: Report[]
}

/** Checks every template against its `expects`. */
export async function checkExpects (store: Store, config: Config): Promise<Report[]> {
  const folder = new Folder(store, config)
  const findings = [...checkXml(folder), ...await checkFields(folder)]
  const reports = standing(folder, [...folder.reports, ...findings])
  return reports.map((report) => ({ ...report, severity: severityOf(report, config) }))
}

/** As for the other rules, `strict` decides what fails. A fault in a sample or a type always does. */
function severityOf ({ rule, severity }: Report, { strict, strictAll }: Config): Report['severity'] {
  if (severity === 'note') return severity
  if (rule === undefined || strictAll) return 'error'
  return strict ? severity : 'warning'
}

export function declare (store: Store, config: Config, locals?: readonly string[]): Declarations {
  const folder = new Folder(store, config)
  const text = declarationsOf(folder, locals)
  return { text, reports: standing(folder, folder.reports) }
}

/** Each report once, and none that its template allows. */
function standing (folder: Folder, reports: readonly Report[]): Report[] {
  const keyOf = ({ template, line, message }: Report): string => `${template.name}:${line}: ${message}`
  const distinct = new Map(reports.map((report) => [keyOf(report), report]))
  return [...distinct.values()].filter(({ template, rule, line }) => {
    return rule === undefined || !allows(allowancesOf(folder.codeOf(template)), rule, line)
  })
}
