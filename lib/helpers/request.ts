import { toText } from '../escape/text.js'
import { findHeader } from '../request/headers.js'
import type { Context } from './context.js'

export const requestHelpers = {
  header (this: Context, name: unknown): string {
    return findHeader(this.request.original.raw.rawHeaders, toText(name).toLowerCase()) ?? ''
  },
  query (this: Context, name: string): string {
    return this.request.query[name] ?? ''
  },
  form (this: Context, name: string): string {
    return this.request.form[name] ?? ''
  },
  cookie (this: Context, name: string): string {
    return this.request.cookies[name] ?? ''
  }
}
