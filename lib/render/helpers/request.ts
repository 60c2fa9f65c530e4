import { View } from '../../message/view.js'
import { helpers, misuse } from './declare.js'

function toName (name: unknown, helper: string): string {
  if (typeof name === 'string') return name
  // A missing name finds nothing, as a missing value does in the other helpers.
  const isScalar = name === null || name instanceof Number || !['object', 'function'].includes(typeof name)
  if (isScalar) return String(name)
  throw misuse(`${helper}(name, fallback)`, 'takes the name as text')
}

/** The fallback stands for an empty value too, as in `defaultTo`. */
function orFallback (value: string | undefined, fallback: unknown): unknown {
  return value || (fallback === undefined ? '' : fallback)
}

function problemOfName (helper: string, [name]: readonly unknown[]): string | undefined {
  if (typeof name !== 'string') return undefined
  // A form may use a whole question as a name.
  if (/^[\w-]+, \S+$/.test(name)) return `${helper} takes the name and the default as two arguments, each in its quotes`
  return helper === 'header' && /\s|:$/.test(name) ? `no header can have the name "${name}"` : undefined
}

const READS_REQUEST = {
  gives: 'text',
  from: ['fallback'],
  isEmptyIfMissing: true,
  takesFrame: true,
  problemOf: problemOfName
} as const

export const requestHelpers = helpers({
  'header(name, [fallback])': {
    help: "Gives a header of the request, or else the fallback or ''.",
    ...READS_REQUEST,
    reads: 'headers',
    run (name, fallback) {
      return orFallback(View.headerValue(this.request, toName(name, 'header').toLowerCase()), fallback)
    }
  },
  'query(name, [fallback])': {
    help: "Gives a name's first value in the query, or else the fallback or ''.",
    ...READS_REQUEST,
    reads: 'query',
    run (name, fallback) {
      return orFallback(this.request.query[toName(name, 'query')], fallback)
    }
  },
  'form(name, [fallback])': {
    help: "Gives a field's first value in the form, or else the fallback or ''.",
    ...READS_REQUEST,
    reads: 'form',
    run (name, fallback) {
      return orFallback(this.request.form[toName(name, 'form')], fallback)
    }
  },
  'cookie(name, [fallback])': {
    help: "Gives a cookie of the request, or else the fallback or ''.",
    ...READS_REQUEST,
    reads: 'cookies',
    run (name, fallback) {
      return orFallback(this.request.cookies[toName(name, 'cookie')], fallback)
    }
  }
})
