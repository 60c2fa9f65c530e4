// What the commands use. They import this only when they need it, so that `serve` never loads it.
import type { Config } from '../../base/config.js'
import { isRefused } from '../../store/judge.js'
import type { Store } from '../../store/store.js'
import { isAllowed } from '../../template/findings/allow.js'
import { withoutRepeats, type Finding } from '../../template/findings/finding.js'
import { checkFields } from './check-fields.js'
import { checkXml } from './check-xml.js'
import { declarationsOf } from './declarations.js'
import { Folder } from './folder.js'

export { TypeScriptMissing } from './tsc.js'

interface Declarations {
  text: string
  /** What is wrong with the `expects` that the text comes from. */
  findings: Finding[]
}

/** Checks every template against its `expects`. */
export async function checkExpects (store: Store, config: Config): Promise<Finding[]> {
  const folder = new Folder(store, config)
  const found = [...checkXml(folder), ...await checkFields(folder)]
  const findings = standing(folder, [...folder.findings, ...found])
  return findings.map((finding) => ({ ...finding, severity: severityOf(finding, config) }))
}

/** As for the other rules, `strict` decides what fails. A fault in a sample or a type always does. */
function severityOf (finding: Finding, config: Config): Finding['severity'] {
  if (finding.severity === 'note') return 'note'
  return finding.rule === undefined || isRefused(finding, config) ? 'error' : 'warning'
}

export function declare (store: Store, config: Config, locals?: readonly string[]): Declarations {
  const folder = new Folder(store, config)
  const text = declarationsOf(folder, locals)
  return { text, findings: standing(folder, folder.findings) }
}

/** Each finding once, and none that its template allows. */
function standing (folder: Folder, findings: readonly Finding[]): Finding[] {
  return withoutRepeats(findings).filter(({ template, rule, range }) => {
    return rule === undefined || !isAllowed(rule, range, folder.analysisOf(template))
  })
}
