// JSON's grammar for a template's own text.
import type { Mismatch, Next, Grammar } from './follow.js'

interface State {
  /** How the text stands to the document around it. It may be all of it, or have closed brackets of it. */
  context: 'whole' | 'inside' | 'closed' | 'unknown'
  /** The open brackets. Unless the text is the whole document, the first one belongs to the text around it. */
  brackets: string
  /** An item is a value that may also be left out, before `]`. */
  expected: 'value' | 'item' | 'key' | 'colon' | 'comma'
  /** What the last text or tag has left unfinished. */
  within: 'nothing' | 'string' | 'word'
}

const WANTED: Record<State['expected'], string> = {
  value: 'a value', item: 'a value', key: 'a key in double quotes', colon: '":"', comma: '"," or a closing bracket'
}
const WORD = /[\w.+-]+/y
const SCALAR = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/
const NO_ESCAPE = /[^"\\/bfnrtu]/

function pack ({ context, brackets, expected, within }: State): string {
  return `${context} ${brackets} ${expected} ${within}`
}

function unpack (state: string): State {
  const [context, brackets, expected, within] = state.split(' ')
  return { context, brackets, expected, within } as State
}

function anywhere (context: State['context']): string[] {
  const positions = ['[ item', '[ comma', '{ key', '{ colon', '{ value', '{ comma']
  return positions.map((position) => `${context} ${position} nothing`)
}

function mismatch (problem: string, index: number): Mismatch {
  return { problem: `the JSON cannot be well-formed: ${problem}`, index }
}

function unexpected ({ expected, brackets }: State, found: string, index: number): Mismatch {
  const wanted = brackets === '' && expected === 'comma' ? 'the end' : WANTED[expected]
  return mismatch(`expected ${wanted}, and found ${found}`, index)
}

function wantsValue ({ expected }: State): boolean {
  return expected === 'value' || expected === 'item'
}

function read (state: State, text: string, from = 0): Next {
  for (let i = from; i < text.length; i++) {
    const char = text[i]
    if (state.within === 'string') {
      if (char === '\n') return mismatch('a string is still open at the end of the line', i)
      if (char === '\\' && NO_ESCAPE.test(text.charAt(i + 1))) {
        return mismatch(`"\\${text[i + 1].trim()}" is no escape. Double the backslash`, i)
      }
      if (char === '\\') i++
      else if (char === '"') state.within = 'nothing'
      continue
    }

    WORD.lastIndex = i
    const [word] = WORD.exec(text) ?? []
    if (word !== undefined) {
      // A word that touches a tag may be part of a number.
      const touchesTag = i + word.length === text.length
      const fits = state.within === 'word' || (wantsValue(state) && (touchesTag || SCALAR.test(word)))
      if (!fits) return { ...unexpected(state, `"${word}"`, i), length: word.length }
      state.expected = 'comma'
      state.within = 'word'
      i += word.length - 1
      continue
    }

    state.within = 'nothing'
    if (/\s/.test(char)) continue
    if (!readPunctuation(state, char)) return unexpected(state, char === '"' ? 'a string' : `"${char}"`, i)
    const hasLeftOwnText = state.brackets === '' && state.context !== 'whole'
    if (hasLeftOwnText) return readAfterClosing(state.context === 'unknown' ? 'unknown' : 'closed', text, i + 1)
  }
  return [pack(state)]
}

/** Moves the state on, and tells whether the character may stand here. */
function readPunctuation (state: State, char: string): boolean {
  const { expected, brackets } = state
  const innermost = brackets.at(-1)
  const closing = innermost === '{' ? '}' : innermost === '[' ? ']' : undefined

  if (char === '"' && (wantsValue(state) || expected === 'key')) {
    state.expected = expected === 'key' ? 'colon' : 'comma'
    state.within = 'string'
  } else if ((char === '{' || char === '[') && wantsValue(state)) {
    state.brackets += char
    state.expected = char === '{' ? 'key' : 'item'
  } else if (char === ':' && expected === 'colon') {
    state.expected = 'value'
  } else if (char === ',' && expected === 'comma' && innermost !== undefined) {
    state.expected = innermost === '{' ? 'key' : 'item'
  } else if (char === closing && expected !== 'value' && expected !== 'colon') {
    state.brackets = brackets.slice(0, -1)
    state.expected = 'comma'
  } else {
    return false
  }
  return true
}

/** What lies around the list or object that has just closed is not known, so both are tried. */
function readAfterClosing (context: State['context'], text: string, from: number): Next {
  const skipped = text.slice(from).search(/[^\s\]}]/)
  const next = skipped === -1 ? text.length : from + skipped
  const states = ['[', '{'].map((brackets): State => ({ context, brackets, expected: 'comma', within: 'nothing' }))
  const results = states.map((state) => read(state, text, next))
  const passed = results.filter((result) => Array.isArray(result))
  return passed.length > 0 ? [...new Set(passed.flat())] : results[0]
}

export const jsonGrammar: Grammar = {
  anywhere: anywhere('inside'),
  documentStart: pack({ context: 'whole', brackets: '', expected: 'value', within: 'nothing' }),
  text: (state, text) => read(unpack(state), text),
  value (packed) {
    const state = unpack(packed)
    if (state.within !== 'nothing') return [packed]
    if (state.expected === 'key') return [pack({ ...state, expected: 'colon' })]
    return wantsValue(state) ? [pack({ ...state, expected: 'comma', within: 'word' })] : unexpected(state, 'a value', 0)
  },
  raw (state) {
    if (unpack(state).within === 'string') return [state]
    return [...anywhere('unknown'), 'unknown [ comma word', 'unknown { comma word']
  },
  unfinished (state) {
    const { context, brackets, within } = unpack(state)
    if (context === 'unknown') return undefined
    if (within === 'string') return 'the JSON ends before a string is closed'
    const ownBrackets = context === 'whole' ? brackets : brackets.slice(1)
    if (ownBrackets !== '') return `the JSON ends before a "${ownBrackets.at(-1)}" is closed`
    return context === 'closed' ? 'the JSON closes a bracket that it has not opened' : undefined
  }
}
