// XML's nesting for a template's own text.
import { Undecided, type Mismatch, type Next, type Grammar } from './follow.js'

const SECTIONS = { cdata: ['<![CDATA[', ']]>'], comment: ['<!--', '-->'], instruction: ['<?', '?>'] } as const
type Section = keyof typeof SECTIONS

interface State {
  /** A quote stands for the value of an attribute. */
  mode: 'text' | Section | 'name' | 'tag' | 'equals' | 'slash' | '"' | "'"
  /** The name of the tag that is being read, with the slash of an end tag. */
  tag: string
  /** How the text stands to the document around it. It may be all of it, or have closed elements of it. */
  context: 'beforeRoot' | 'afterRoot' | 'inside' | 'closed' | 'unknown'
  /** The first element that the text has closed and not opened. */
  closed: string
  open: string[]
}

/** In a name, it stands for a printed value. */
const ANY = '*'
const IN_TAG = ['name', 'tag', 'equals', 'slash']
// One that runs to the end of the text may be completed by a tag.
const REFERENCE = /&#?[^\s&;<"']*(?:;|$)/y

function pack ({ mode, tag, context, closed, open }: State): string {
  return [mode, tag, context, closed, ...open].join(' ')
}

function unpack (state: string): State {
  const [mode, tag, context, closed, ...open] = state.split(' ')
  return { mode, tag, context, closed, open } as State
}

function between (context: State['context']): string {
  return pack({ mode: 'text', tag: '', context, closed: '', open: [] })
}

function mismatch (problem: string, index: number): Mismatch {
  return { problem: `the XML cannot be well-formed: ${problem}`, index }
}

function read (packed: string, text: string): Next {
  const state = unpack(packed)
  for (let i = 0; i < text.length; i++) {
    if (Object.hasOwn(SECTIONS, state.mode)) {
      const [, closing] = SECTIONS[state.mode as Section]
      const end = text.indexOf(closing, i)
      if (end === -1) break
      state.mode = 'text'
      i = end + closing.length - 1
      continue
    }

    const problem = IN_TAG.includes(state.mode) ? readInTag(state, text[i]) : readContent(state, text, i)
    if (problem !== undefined) return mismatch(problem, i)
    if (Object.hasOwn(SECTIONS, state.mode)) i += SECTIONS[state.mode as Section][0].length - 1
  }
  return [pack(state)]
}

/** Reads one character of an element's text or an attribute's value, and gives the problem with it. */
function readContent (state: State, text: string, i: number): string | undefined {
  const char = text[i]
  REFERENCE.lastIndex = i
  if (char === '&' && !REFERENCE.test(text)) return 'a bare "&" must be written as &amp;'
  if (char === state.mode) state.mode = 'tag'
  if (char !== '<') {
    const isAtTop = state.open.length === 0 && (state.context === 'beforeRoot' || state.context === 'afterRoot')
    return isAtTop && state.mode === 'text' && /\S/.test(char) ? 'it has text outside its root element' : undefined
  }

  const opensTag = state.mode === 'text' && !/[\s\d=]/.test(text.charAt(i + 1))
  if (!opensTag) return 'a "<" that opens no tag must be written as &lt;'
  const section = (Object.keys(SECTIONS) as Section[]).find((name) => text.startsWith(SECTIONS[name][0], i))
  // A DOCTYPE has a grammar of its own.
  if (section === undefined && text[i + 1] === '!') throw new Undecided()
  state.mode = section ?? 'name'
  return undefined
}

/** Reads one character of a tag, and gives the problem with it. */
function readInTag (state: State, char: string): string | undefined {
  const { mode, tag } = state
  const isOfName = mode === 'name' && !/[\s>]/.test(char) && (char !== '/' || tag === '')
  if (isOfName) state.tag += char
  else if (char === '"' || char === "'") state.mode = char
  else if (mode === 'equals') return /\s/.test(char) ? undefined : "an attribute's value needs quotes"
  else if (char === '>') return finishTag(state)
  else state.mode = char === '=' ? 'equals' : char === '/' ? 'slash' : 'tag'
  return undefined
}

function finishTag (state: State): string | undefined {
  const { mode, tag, open, context } = state
  state.mode = 'text'
  state.tag = ''
  if (tag[0] === '/') return closeElement(state, tag.slice(1))

  if (context === 'afterRoot' && open.length === 0) return `<${tag}> is a second root element`
  if (context === 'beforeRoot') state.context = 'afterRoot'
  if (mode !== 'slash') open.push(tag)
  return undefined
}

function closeElement (state: State, name: string): string | undefined {
  const opened = state.open.pop()
  if (opened !== undefined) {
    const mayMatch = opened === name || opened.includes(ANY) || name.includes(ANY)
    return mayMatch ? undefined : `expected </${opened}>, and found "</${name}>"`
  }
  if (state.context !== 'unknown' && state.context !== 'closed') {
    state.context = 'closed'
    state.closed = name
  }
  return undefined
}

export const xmlGrammar: Grammar = {
  anywhere: [between('inside')],
  documentStart: between('beforeRoot'),
  text: read,
  value (state, choices) {
    if (!IN_TAG.includes(unpack(state).mode)) return [state]
    const results = (choices ?? [ANY]).map((choice) => read(state, choice))
    const passed = results.filter((result) => Array.isArray(result))
    return passed.length > 0 ? passed.flat() : results[0]
  },
  raw (state) {
    const { mode } = unpack(state)
    if (IN_TAG.includes(mode)) throw new Undecided()
    return [mode === 'text' ? between('unknown') : state]
  },
  unfinished (state) {
    const { mode, context, closed, open } = unpack(state)
    if (open.length > 0 && context !== 'unknown') return `the XML ends before <${open.at(-1)}> is closed`
    if (mode !== 'text') return 'the XML ends inside a tag, a comment or CDATA'
    return context === 'closed' ? `the XML has "</${closed}>", and no tag that it closes` : undefined
  }
}
