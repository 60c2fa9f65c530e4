import { readdirSync, readFileSync } from 'node:fs'
import { sep } from 'node:path'

const project = new URL('../../', import.meta.url)

const files = readdirSync(new URL('docs', project), { recursive: true }).map((name) => `docs/${name.replaceAll(sep, '/')}`)

export const PAGES = ['README.md', ...files.filter((path) => path.endsWith('.md'))]
export const RULES_PAGE = 'docs/reference/rules.md'

export function read (path) {
  return readFileSync(new URL(path, project), 'utf8')
}

/** The `## ` sections of a page, by title. */
export function sectionsOf (page) {
  return new Map(read(page).split(/^## /m).slice(1).map((section) => [section.split('\n', 1)[0], section]))
}

/** The cells of each table row that begins with code, without their backticks. */
export function rowsOf (text) {
  return text.split('\n').filter((line) => line.startsWith('| `')).map((line) => line.split('|').slice(1, -1).map((cell) => cell.trim().replace(/^`(.*)`$/, '$1')))
}
