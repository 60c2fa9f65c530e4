// XML's nesting for a template's own text. A state is `mode tag stack…`, where `*` in a name stands for a value. The stack's first
// item tells how the text stands to the unknown document around it: `^` inside it, `~name` after closing part of it, `?` not known.
import { Undecided, type Dead, type Outline } from './structure.js'

const SECTIONS = { cdata: ['<![CDATA[', ']]>'], comment: ['<!--', '-->'], instruction: ['<?', '?>'] } as const
// One that runs to the end of the text may be completed by a tag.
const REFERENCE = /&#?[^\s&;<"']*(?:;|$)/y

function dead (problem: string, index: number): Dead {
  return { problem: `the XML cannot be well-formed: ${problem}`, index }
}

function read (state: string, text: string): string[] | Dead {
  let [mode, tag, ...stack] = state.split(' ')
  for (let i = 0; i < text.length; i++) {
    const char = text[i]
    if (Object.hasOwn(SECTIONS, mode)) {
      const [, closing] = SECTIONS[mode as keyof typeof SECTIONS]
      const end = text.indexOf(closing, i)
      if (end === -1) break
      ;[mode, i] = ['text', end + closing.length - 1]
    } else if (mode === 'text' || mode === '"' || mode === "'") {
      REFERENCE.lastIndex = i
      if (char === '&' && !REFERENCE.test(text)) return dead('a bare "&" must be written as &amp;', i)
      if (char === mode) mode = 'tag'
      if (char !== '<') continue
      if (mode !== 'text' || /[\s\d=]/.test(text.charAt(i + 1))) return dead('a "<" that opens no tag must be written as &lt;', i)
      const [section, [opening]] = Object.entries(SECTIONS).find(([, [start]]) => text.startsWith(start, i)) ?? ['name', ['<']]
      // A DOCTYPE has a grammar of its own.
      if (section === 'name' && text[i + 1] === '!') throw new Undecided()
      ;[mode, tag, i] = [section, '', i + opening.length - 1]
    } else if (mode === 'name' && !/[\s>]/.test(char) && (char !== '/' || tag === '')) {
      tag += char
    } else if (char === '>' && mode !== 'equals') {
      if (tag[0] === '/') {
        const open = stack.length > 1 ? stack.pop() as string : undefined
        if (open === undefined && stack[0] === '^') stack = [`~${tag.slice(1)}`]
        if (open !== undefined && open !== tag.slice(1) && !(open + tag).includes('*')) return dead(`expected </${open}>, and found "<${tag}>"`, i)
      } else if (mode !== 'slash') {
        stack.push(tag)
      }
      [mode, tag] = ['text', '']
    } else if (char === '"' || char === "'") {
      mode = char
    } else if (mode !== 'equals') {
      mode = char === '=' ? 'equals' : char === '/' ? 'slash' : 'tag'
    } else if (!/\s/.test(char)) {
      return dead("an attribute's value needs quotes", i)
    }
  }
  return [[mode, tag, ...stack].join(' ')]
}

export const xmlOutline: Outline = {
  start: ['text  ^'],
  text: read,
  value (state, choices) {
    const [mode] = state.split(' ', 1)
    if (!['name', 'tag', 'equals', 'slash'].includes(mode)) return [state]
    if (choices === undefined) return read(state, '*')
    const results = choices.map((choice) => read(state, choice))
    return results.some(Array.isArray) ? results.filter((result) => Array.isArray(result)).flat() : results[0]
  },
  raw (state) {
    const [mode] = state.split(' ', 1)
    if (['name', 'tag', 'equals', 'slash'].includes(mode)) throw new Undecided()
    return [mode === 'text' ? 'text  ?' : state]
  },
  unfinished (state) {
    const [mode, , bottom, ...open] = state.split(' ')
    if (open.length > 0 && bottom !== '?') return `the XML ends before <${open.at(-1)}> is closed`
    if (mode !== 'text') return 'the XML ends inside a tag, a comment or CDATA'
    return bottom[0] === '~' ? `the XML has "</${bottom.slice(1)}>", and no tag that it closes` : undefined
  }
}
