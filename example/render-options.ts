import type { PluginOptions } from 'fastify-render-request'

/** What the site and the mail have in common. */
export const renderOptions = {
  root: new URL('./templates', import.meta.url),
  watch: true,
  strict: 'all',
  escapeDirectives: true,
  i18n: {
    root: new URL('./locales', import.meta.url),
    defaultLocale: 'en',
    // Without `?lang=`, Accept-Language decides.
    locale: (request) => request.extractRequest().query.lang,
    // It reads only the URL, which a cache tells apart anyway.
    vary: []
  }
} satisfies PluginOptions
