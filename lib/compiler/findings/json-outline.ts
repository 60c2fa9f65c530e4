// JSON's grammar for a template's own text. A state is `stack expected token`. The stack's first character tells how
// the text stands to the unknown document around it: `^` inside it, `~` after closing part of it, `?` not known.
import type { Dead, Outline } from './structure.js'

type Expected = 'value' | 'item' | 'key' | 'colon' | 'comma'

const WANTS: Record<Expected, string> = { value: 'a value', item: 'a value', key: 'a key in double quotes', colon: '":"', comma: '"," or a closing bracket' }
const WORD = /[\w.+-]+/y
const SCALAR = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/

function anywhere (bottom: string): string[] {
  return ['[ item', '[ comma', '{ key', '{ colon', '{ value', '{ comma'].map((rest) => `${bottom}${rest} none`)
}

function dead (expected: Expected, found: string, index: number): Dead {
  return { problem: `the JSON cannot be well-formed: expected ${WANTS[expected]}, and found ${found}`, index }
}

function read (state: string, text: string, from = 0): string[] | Dead {
  let [stack, expected, token] = state.split(' ') as [string, Expected, 'none' | 'string' | 'word']
  for (let i = from; i < text.length; i++) {
    const char = text[i]
    if (token === 'string') {
      if (char === '\n') return { problem: 'the JSON cannot be well-formed: a string is still open at the end of the line', index: i }
      if (char === '\\' && /[^"\\/bfnrtu]/.test(text.charAt(i + 1))) return { problem: `the JSON cannot be well-formed: "\\${text[i + 1].trim()}" is no escape. Double the backslash`, index: i }
      if (char === '\\') i++
      else if (char === '"') token = 'none'
      continue
    }

    WORD.lastIndex = i
    const [word] = WORD.exec(text) ?? []
    const wantsValue = expected === 'value' || expected === 'item'
    if (word !== undefined) {
      // A word that touches a tag may be part of a number.
      const isPiece = token === 'word' || i + word.length === text.length
      if (token !== 'word' && !(wantsValue && (isPiece || SCALAR.test(word)))) return dead(expected, `"${word}"`, i)
      ;[expected, token, i] = ['comma', 'word', i + word.length - 1]
      continue
    }

    token = 'none'
    if (/\s/.test(char)) continue
    if (char === '"' && (wantsValue || expected === 'key')) [expected, token] = [wantsValue ? 'comma' : 'colon', 'string']
    else if ((char === '{' || char === '[') && wantsValue) [stack, expected] = [stack + char, char === '{' ? 'key' : 'item']
    else if (char === ':' && expected === 'colon') expected = 'value'
    else if (char === ',' && expected === 'comma') expected = stack.endsWith('{') ? 'key' : 'item'
    else if (char !== (stack.endsWith('{') ? '}' : ']') || expected === 'value' || expected === 'colon') return dead(expected, char === '"' ? 'a string' : `"${char}"`, i)
    else if (stack.length > 2) [stack, expected] = [stack.slice(0, -1), 'comma']
    else return readAfterClosing(stack[0] === '?' ? '?' : '~', text, i + 1)
  }
  return [`${stack} ${expected} ${token}`]
}

/** What lies around the list or object that has just closed is not known. */
function readAfterClosing (bottom: string, text: string, from: number): string[] | Dead {
  const next = text.slice(from).search(/[^\s\]}]/)
  const results = ['[', '{'].map((bracket) => read(`${bottom}${bracket} comma none`, text, next === -1 ? text.length : from + next))
  const alive = results.filter((result) => Array.isArray(result))
  return alive.length > 0 ? [...new Set(alive.flat())] : results[0]
}

export const jsonOutline: Outline = {
  start: anywhere('^'),
  text: read,
  value (state) {
    const [stack, expected, token] = state.split(' ') as [string, Expected, string]
    if (token !== 'none') return [state]
    if (expected === 'key') return [`${stack} colon none`]
    return expected === 'value' || expected === 'item' ? [`${stack} comma word`] : dead(expected, 'a value', 0)
  },
  raw: (state) => state.endsWith('string') ? [state] : [...anywhere('?'), '?[ comma word', '?{ comma word'],
  unfinished (state) {
    const [stack, , token] = state.split(' ')
    if (stack[0] === '?') return undefined
    if (token === 'string' || stack.length > 2) return `the JSON ends before ${token === 'string' ? 'a string' : `a "${stack.at(-1)}"`} is closed`
    return stack[0] === '~' ? 'the JSON closes a bracket that it has not opened' : undefined
  }
}
