// What a browser gets for a template's fault, with the option `debug`.
import type { ErrorFields } from '../../types/index.js'

export interface ShownFault extends Pick<ErrorFields, 'path' | 'line' | 'column' | 'excerpt' | 'excerptOffset'> {
  template: string
  includedBy: ErrorFields['includedBy']
  reason: string
  /** The code that gave a missing value. */
  expression: string | undefined
}

/** It replaces the app's policy, which may forbid the page's style. */
export const DEBUG_POLICY = "default-src 'none'; style-src 'unsafe-inline'"

const STYLE = `
  :root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
  body { max-width: 60rem; margin: 3rem auto; padding: 0 1.5rem }
  h1 { font-size: 1.3rem; margin: 2rem 0 0; color: light-dark(#b3261e, #ffb4ab); overflow-wrap: anywhere }
  p { margin: .5rem 0; overflow-wrap: anywhere }
  pre { padding: .75rem 0; border-radius: 6px; background: #8881; display: grid }
  pre > * { padding: 0 1rem 0 calc(1rem + 8ch); text-indent: -8ch; white-space: pre-wrap; overflow-wrap: anywhere }
  mark { color: inherit; background: #f442 }
  mark b { padding: .1em 0; background: #f445; border-bottom: 2px solid #f44 }
  ol { margin: .5rem 0; padding: 0; list-style: none; opacity: .8 }
  header, footer { opacity: .7; font-size: .9rem }
  footer { margin-top: 2rem }
`

export function debugPage (heading: string, faults: readonly ShownFault[]): string {
  return `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width">
<title>${escape(faults[0].template)}: ${escape(faults[0].reason)}</title>
<style>${STYLE}</style>
<header>${escape(heading)}</header>
${faults.map(section).join('\n')}
<footer>You see this page because the option <code>debug</code> is on.</footer>
</html>`
}

function section (fault: ShownFault): string {
  const { template, path = template, line, excerpt, includedBy = [], reason, expression } = fault
  const rows = excerpt?.split('\n').map((text) => row(text, fault))
  return [
    `<h1>${escape(reason)}</h1>`,
    `<p><code>${escape(line === undefined ? path : `${path}:${line}`)}</code></p>`,
    includedBy.length === 0 ? '' : `<ol>${includedBy.map(includer).join('')}</ol>`,
    expression === undefined ? '' : `<p>The value comes from <code>${escape(expression)}</code>.</p>`,
    rows === undefined ? '' : `<pre>${rows.join('')}</pre>`
  ].join('\n')
}

function includer ({ template, line }: { template: string, line?: number }): string {
  if (line === undefined) return `<li>as a layout of <code>${escape(template)}</code>`
  return `<li>included by <code>${escape(template)}:${line}</code>`
}

/** An excerpt marks the line at fault with `>`. */
function row (text: string, { column, excerptOffset = 0 }: ShownFault): string {
  if (!text.startsWith('>')) return `<span>${escape(text)}</span>`
  const gutter = text.indexOf('|') + 2
  const [start, end] = column === undefined ? [0, 0] : tagAround(text, gutter + column - 1 - excerptOffset)
  const tag = text.slice(start, end)
  if (tag === '' || tag === text.slice(gutter)) return `<mark>${escape(text)}</mark>`
  return `<mark>${escape(text.slice(0, start))}<b>${escape(tag)}</b>${escape(text.slice(end))}</mark>`
}

/** A tag may begin or end on another line, and a fault in the text has none. */
function tagAround (text: string, at: number): [start: number, end: number] {
  const opening = text.lastIndexOf('<%', at)
  const isInTag = opening !== -1 && !text.slice(opening, at).includes('%>')
  const closing = text.indexOf('%>', at)
  return [isInTag ? opening : Math.min(at, text.length), closing === -1 ? text.length : closing + 2]
}

function escape (text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
}
