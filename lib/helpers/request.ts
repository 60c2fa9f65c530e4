import { toText } from '../escape/value-text.js'
import { View } from '../message/view.js'
import type { Context } from './context.js'

export const requestHelpers = {
  header (this: Context, name: unknown): string {
    return View.headerValue(this.request, toText(name).toLowerCase()) ?? ''
  },
  query (this: Context, name: unknown): string {
    return View.queryValue(this.request, String(name)) ?? ''
  },
  form (this: Context, name: unknown): string {
    return View.formValue(this.request, String(name)) ?? ''
  },
  cookie (this: Context, name: string): string {
    return this.request.cookies[name] ?? ''
  }
}
