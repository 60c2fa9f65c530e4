import type { Finding as PublicFinding, Format, Templates } from '../../types/core.js'
import { errors } from '../base/errors.js'
import { assertName, assertSource, normalizeName } from '../base/template-names.js'
import { findingsOf } from '../template/findings/review.js'
import { createTemplate } from '../template/template.js'
import { variantFor } from './catalog.js'
import { globMatcher } from './loaders/glob.js'
import type { Store } from './store.js'
import type { Updates } from './updates.js'

/** `fastify.templates` */
export function createTemplatesApi (
  store: Store, updates: Updates, defaultFormat: Format, signal: AbortSignal
): Templates {
  function writableName (name: string): string {
    if (signal.aborted) throw new errors.FST_RENDER_CLOSED('change a template')
    if (store.catalog.templates.has(name)) return name
    assertName(name)
    return normalizeName(name)
  }

  return {
    async update (written, source) {
      const name = writableName(written)
      assertSource(name, source)

      const serving = store.catalog.templates.get(name)
      const changed = serving?.source !== source
      const template = changed ? createTemplate(name, source) : serving
      const compiled = changed ? store.cache.compile(template) : undefined
      // Also when it is unchanged here, because another replica may just have stored something else.
      await updates.write(name, template, compiled)
      return { changed, hash: template.hash }
    },

    remove: async (name) => await updates.write(writableName(name), undefined),

    has: (name) => store.catalog.find(name) !== undefined,

    list (glob) {
      const names = [...store.catalog.templates.keys()].sort()
      return glob ? names.filter(globMatcher([glob])) : names
    },

    info (written) {
      const template = store.catalog.find(written)?.[0]
      if (template === undefined) return undefined

      const { name, format = defaultFormat, hash, path, lastModified, meta } = template
      const needed = store.cache.prepare(template).dependencies.map((target) => {
        const variants = store.catalog.find(target) ?? []
        return (variantFor(variants, format) ?? variants[0])?.name ?? target
      })
      const dependencies = [...new Set(needed)]
      return { name, format, hash, path, lastModified: new Date(lastModified), meta, dependencies }
    },

    check (options?: { notes?: boolean }) {
      const view = store.preview()
      const byName = view.templates.toSorted((a, b) => a.name < b.name ? -1 : 1)
      return byName
        .flatMap((template) => findingsOf(template, view))
        .filter(({ severity }) => severity !== 'note' || options?.notes === true)
        .map(({ template: { name, path }, range, message, rule, severity }) => {
          return { template: name, path, ...range, message, rule, severity } as PublicFinding
        })
    },

    stats: () => store.cache.stats(),

    clearCache: () => store.cache.clear()
  }
}
