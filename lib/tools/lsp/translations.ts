// What the editor shows of the translations.
import { pathToFileURL } from 'node:url'
import type { Location } from 'vscode-languageserver/node'
import { yaml } from '../../base/libraries.js'
import { canonicalLocale } from '../../render/i18n/language-tags.js'
import { PLURAL_FORMS } from '../../render/i18n/locale.js'
import { Document } from './document.js'
import type { Workspace } from './workspace.js'

const PLURAL_FORM = new RegExp(`\\.(?:${PLURAL_FORMS.join('|')})$`)

export function translationKeys ({ engine }: Workspace): string[] {
  const { languages } = engine.translations
  const keys = [...languages.tables.values()].flatMap((table) => [...table.keys()])
  return keys.map((key) => {
    const stem = key.replace(PLURAL_FORM, '')
    return languages.hasDefault(`${stem}.other`) ? stem : key
  }).filter((key) => languages.hasDefault(key))
}

/** One line for each locale and each plural form. */
export function translationsOf (key: string, { engine }: Workspace): string[] {
  return [...engine.translations.languages.tables].flatMap(([locale, table]) => {
    return ['', ...PLURAL_FORMS].flatMap((form) => {
      // Every second part is the name of a placeholder.
      const text = table.get(form === '' ? key : `${key}.${form}`)?.map((part, i) => i % 2 === 0 ? part : `%{${part}}`)
      return text === undefined ? [] : `${`${locale} ${form}`.trim()}: ${text.join('')}`
    })
  })
}

/** Where the files define the key. The default locale comes first. */
export function locationsOfKey (key: string, { engine, config }: Workspace): Location[] {
  const { isMap, parseDocument } = yaml()
  const found: Array<Location & { locale?: string }> = []
  for (const [path, source] of engine.translations.sources) {
    const file = new Document(pathToFileURL(path).href, source, 0)
    function search (node: unknown, prefix: string | undefined, locale?: string): void {
      for (const pair of isMap(node) ? node.items : []) {
        const { source: name, range } = pair.key as { source: string, range: number[] }
        if (prefix === undefined) search(pair.value, '', canonicalLocale(name))
        else if (prefix + name === key) found.push({ uri: file.uri, range: file.rangeAt(range[0], range[1]), locale })
        else search(pair.value, `${prefix}${name}.`, locale)
      }
    }
    // JSON is YAML too.
    search(parseDocument(file.source.text).contents, undefined)
  }
  const rank = (locale?: string): number => locale === canonicalLocale(config.i18n?.defaultLocale) ? 0 : 1
  return found.sort((a, b) => rank(a.locale) - rank(b.locale)).map(({ uri, range }) => ({ uri, range }))
}
