// What a browser gets for a template's fault, with the option `debug`.

export interface ShownFault {
  template: string
  path: string | undefined
  line: number | undefined
  excerpt: string | undefined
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
  pre { padding: .75rem 0; border-radius: 6px; overflow-x: auto; background: #8881; display: grid }
  pre > * { padding: 0 1rem }
  mark { color: inherit; background: #f443; font-weight: bold }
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

function section ({ template, path = template, line, excerpt, reason, expression }: ShownFault): string {
  return [
    `<h1>${escape(reason)}</h1>`,
    `<p><code>${escape(line === undefined ? path : `${path}:${line}`)}</code></p>`,
    expression === undefined ? '' : `<p>The value comes from <code>${escape(expression)}</code>.</p>`,
    excerpt === undefined ? '' : `<pre>${excerpt.split('\n').map(row).join('')}</pre>`
  ].join('\n')
}

/** An excerpt marks the line at fault with `>`. */
function row (text: string): string {
  return text.startsWith('>') ? `<mark>${escape(text)}</mark>` : `<span>${escape(text)}</span>`
}

function escape (text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
}
