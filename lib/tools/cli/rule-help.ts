import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { PACKAGE_FOLDER } from '../package-folder.js'

/** The package holds the manual, so the page is that of the installed version. */
export const RULES_PAGE = join(PACKAGE_FOLDER, 'docs/reference/rules.md')

export function helpUrlOf (rule: string): string {
  return `${pathToFileURL(RULES_PAGE).href}#${rule}`
}
