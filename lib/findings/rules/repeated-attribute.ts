// An attribute that stands twice in one tag: `<a id="1" id="2"/>`. XML forbids it, and HTML drops the second.
import type { Code } from '../code.js'
import type { Rule } from '../rule.js'

/** Stands for a printed value. */
const VALUE = '\0'
const ATTRIBUTE = /\s+([^\s<>"'=/]+)\s*=\s*(?:"[^"<]*"|'[^'<]*')/g
const SECTION = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)/
const START_TAG = new RegExp(`${SECTION.source}|<[^\\s<>!?/]+(?<attributes>(?:${ATTRIBUTE.source}){2,})`, 'g')

interface Run {
  line: number
  text: string
}

export const repeatedAttribute: Rule = {
  name: 'repeated-attribute',
  severity: 'warning',
  find (code) {
    if (code.format !== 'xml' && code.format !== 'html') return []
    return runsOf(code).flatMap(({ line, text }) => [...text.matchAll(START_TAG)].flatMap(({ groups, index }) => {
      const names = [...(groups?.attributes ?? '').matchAll(ATTRIBUTE)].map(([, name]) => name)
      const repeated = names.find((name, i) => names.indexOf(name) < i && !name.includes(VALUE))
      if (repeated === undefined) return []
      const linesBefore = text.slice(0, index).split('\n').length - 1
      return { line: line + linesBefore, message: `the attribute "${repeated}" stands twice in one tag` }
    }))
  }
}

/** The stretches of output between code tags. Beyond one, the two attributes may be in different branches. */
function runsOf ({ program }: Code): Run[] {
  const runs: Run[] = []
  let run: Run | undefined
  for (const { token: { kind, line, content } } of program.spans) {
    if (kind === 'code') {
      run = undefined
      continue
    }
    if (run === undefined) runs.push(run = { line, text: '' })
    run.text += kind === 'text' ? content : VALUE + content.replace(/[^\n]/g, '')
  }
  return runs
}
