// What the commands use. They import this only when they need it, so that `serve` never loads it.
import type { Config } from '../../base/config.js'
import { asReported } from '../../store/judge.js'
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

/** With `names`, only these templates are checked. */
export function folderOfStore (store: Store, config: Config, names?: Iterable<string>): Folder {
  const only = names && [...names].flatMap((name) => store.catalog.templates.get(name) ?? [])
  return new Folder({ view: store.preview(), config, only, analyze: (template) => store.cache.analyze(template) })
}

/** Checks the folder's templates against their `expects`. `onFailure` takes an error of TypeScript's, and the rest goes on. */
export async function checkExpects (folder: Folder, onFailure?: (error: unknown) => void): Promise<Finding[]> {
  const ofFields = await checkFields(folder).catch((error: unknown) => {
    if (onFailure === undefined) throw error
    onFailure(error)
    return []
  })
  const found = [...checkXml(folder), ...ofFields]
  return standing(folder, [...folder.findings, ...found]).map((finding) => asReported(finding, folder.config))
}

export function declare (store: Store, config: Config, locals?: readonly string[]): Declarations {
  const folder = folderOfStore(store, config)
  const text = declarationsOf(folder, locals)
  return { text, findings: standing(folder, folder.findings) }
}

/** Each finding once, and none that its template allows. */
function standing (folder: Folder, findings: readonly Finding[]): Finding[] {
  return withoutRepeats(findings).filter(({ template, rule, range }) => {
    return rule === undefined || !isAllowed(rule, range, folder.analysisOf(template))
  })
}
