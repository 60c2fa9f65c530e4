// Follows the HTML tokenizer through text that may stop anywhere, even inside a delimiter.
import { attributeContent, beginContent, feedContent, feedEncoded, riskOf, scriptContent } from './content.js'
import { startDirective } from './directives.js'
import { copyState, EMPTY_VALUE, isPlain, type HtmlState, type Mode } from './state.js'

/** Takes one character. It may give the text to write in its place. */
type Feed = (state: HtmlState, char: string) => string | undefined | void

const RAW_TEXT = new Set(['title', 'textarea', 'xmp', 'iframe', 'noembed', 'noframes'])
const DROPS_NEWLINE = new Set(['pre', 'listing', 'textarea'])
const SCRIPT_DELIMITERS = ['</script', '<script', '<!--', '-->']
// These keep the number of states small.
const MAX_NAME = 40
const MAX_FOREIGN_DEPTH = 8

function isSpace (char: string): boolean {
  return char === ' ' || char === '\n' || char === '\t' || char === '\r' || char === '\f'
}

function endsName (char: string): boolean {
  return isSpace(char) || char === '/' || char === '>'
}

export function readHtml (from: HtmlState, text: string): { state: HtmlState, text: string } {
  const state = copyState(from)
  let rewritten = ''
  let copied = 0
  for (let i = 0; i < text.length; i++) {
    const until = skipsUntil(state)
    if (until !== undefined) i = text.indexOf(until, i)
    if (i === -1) break

    const feed = state.conditional === null ? FEEDS[state.mode] : feedConditional
    const replacement = feed(state, text[i])
    if (replacement !== undefined) {
      rewritten += text.slice(copied, i) + replacement
      copied = i + 1
    }
  }
  return { state, text: rewritten + text.slice(copied) }
}

/** The only character that can change this state, if there is just one. It saves feeding the others. */
function skipsUntil (state: HtmlState): string | undefined {
  const { mode, held, quote, conditional } = state
  if (held !== '' || !isPlain(state) || conditional !== null) return undefined
  if (mode === 'text' || mode === 'raw') return '<'
  return mode === 'value' && quote !== '' ? quote : undefined
}

function enter (state: HtmlState, mode: Mode, held = ''): void {
  state.mode = mode
  state.held = held
}

function refeed (state: HtmlState, mode: Mode, char: string): ReturnType<Feed> {
  enter(state, mode)
  return FEEDS[mode](state, char)
}

/** Forgets the tag or the raw text so far, but not the <svg> or the conditional comment around it. */
function reset (state: HtmlState, mode: Mode, element = ''): void {
  enter(state, mode)
  beginContent(state, 'plain')
  state.element = element
  state.quote = ''
  state.scriptType = null
  state.scriptEscape = 'none'
}

function closeTag (state: HtmlState): void {
  const { element, scriptType, foreignDepth } = state
  const isForeignRoot = element === 'svg' || element === 'math'
  // Only SVG and MathML honour the slash in `<title/>`.
  const isEmpty = state.held === '/' && (isForeignRoot || foreignDepth > 0)
  reset(state, 'text')
  if (isEmpty) return

  const holdsRawText = element === 'script' || element === 'style' || (RAW_TEXT.has(element) && foreignDepth === 0)
  if (isForeignRoot) state.foreignDepth = Math.min(foreignDepth + 1, MAX_FOREIGN_DEPTH)
  else if (element === '/svg' || element === '/math') state.foreignDepth = Math.max(foreignDepth - 1, 0)
  else if (holdsRawText) reset(state, 'raw', element)

  if (element === 'script') beginContent(state, scriptContent(scriptType))
  else if (element === 'style') beginContent(state, 'css')
  else if (DROPS_NEWLINE.has(element)) state.held = '\n'
}

function beginValue (state: HtmlState): void {
  const content = attributeContent(state.element, state.held)
  // Of two `type` attributes, the first counts.
  beginContent(state, content === 'type' && state.scriptType !== null ? 'plain' : content)
  if (state.content === 'type') state.scriptType = ''
  state.directive = startDirective(state.held, state.escapesDirectives, (bound) => riskOf(state.element, bound))
  enter(state, 'before value')
}

function endValue (state: HtmlState): void {
  beginContent(state, 'plain')
  enter(state, 'tag', state.quote)
  state.quote = ''
}

function feedRaw (state: HtmlState, char: string): ReturnType<Feed> {
  const { element, held } = state
  if (endsName(char) && held === `</${element}` && state.scriptEscape !== 'double') {
    reset(state, 'tag', `/${element}`)
    return FEEDS.tag(state, char)
  }
  state.scriptEscape = scriptEscapeAfter(state, char)
  state.held = delimiterStartAfter(state, char)
  // In SVG, the browser decodes references in a script or a style too.
  return state.foreignDepth > 0 ? feedEncoded(state, char) : feedContent(state, char)
}

function scriptEscapeAfter ({ scriptEscape, held }: HtmlState, char: string): HtmlState['scriptEscape'] {
  const text = held + char
  if (scriptEscape === 'none') return text === '<!--' ? 'escaped' : 'none'
  if (text === '-->') return 'none'
  if (!endsName(char) || !held.endsWith('script')) return scriptEscape
  return held === '<script' ? 'double' : 'escaped'
}

/** The end of the raw text so far, if it may be the start of a delimiter. */
function delimiterStartAfter ({ element, held }: HtmlState, char: string): string {
  const text = held + char.toLowerCase()
  if (text === '<!--' || text === '---') return '--'
  const delimiters = element === 'script' ? SCRIPT_DELIMITERS : [`</${element}`]
  return [text, char].find((start) => delimiters.some((delimiter) => delimiter.startsWith(start))) ?? ''
}

/**
 * What of `text` may begin a comment's end, or `undefined` if it is one.
 * `^` marks the comment's start, where `>` and `->` close it too.
 */
function commentTail (text: string): string | undefined {
  if (/^(?:\^-?|--!?)>$/.test(text)) return undefined
  return /^\^-$|--!$|--$|-$/.exec(text)?.[0] ?? ''
}

function feedConditional (state: HtmlState, char: string): ReturnType<Feed> {
  state.conditional = commentTail(`${state.conditional}${char}`) ?? null
  return state.conditional === null ? reset(state, 'text') : FEEDS[state.mode](state, char)
}

const FEEDS: Record<Mode, Feed> = {
  text (state, char) {
    enter(state, char === '<' ? 'tag open' : 'text', char === '<' ? char : '')
  },
  'tag open' (state, char) {
    const text = state.held + char
    if (text === '<!--') return enter(state, 'comment', '^')
    if (text === '</' || text === '<!' || text === '<!-') return enter(state, 'tag open', text)
    if (/^<\/?[a-z]$/i.test(text)) return reset(state, 'tag name', text.slice(1).toLowerCase())
    const isLessThanSign = state.held === '<' && char !== '?'
    return refeed(state, isLessThanSign ? 'text' : 'declaration', char)
  },
  'tag name' (state, char) {
    if (endsName(char)) return refeed(state, 'tag', char)
    state.element = (state.element + char.toLowerCase()).slice(0, MAX_NAME)
  },
  tag (state, char) {
    if (char === '>') closeTag(state)
    else if (isSpace(char) || char === '/') state.held = char === '/' ? char : ''
    else enter(state, 'name', char.toLowerCase())
  },
  name (state, char) {
    if (char === '=') beginValue(state)
    else if (isSpace(char)) state.mode = 'after name'
    else if (char === '/' || char === '>') refeed(state, 'tag', char)
    else state.held = (state.held + char.toLowerCase()).slice(0, MAX_NAME)
  },
  'after name' (state, char) {
    if (char === '=') beginValue(state)
    else if (!isSpace(char)) refeed(state, 'tag', char)
  },
  'before value' (state, char) {
    if (char === EMPTY_VALUE) return enter(state, 'before value', char)
    if (state.held === EMPTY_VALUE && (isSpace(char) || char === '>')) {
      // Without the quotes, the next attribute would become this one's value.
      refeed(state, 'value', char)
      return `""${char}`
    }
    if (isSpace(char)) return
    if (char !== '"' && char !== "'") return refeed(state, 'value', char)
    state.quote = char
    enter(state, 'value')
  },
  value (state, char) {
    const endsValue = state.quote === '' ? isSpace(char) || char === '>' : char === state.quote
    if (!endsValue) return isPlain(state) ? undefined : feedEncoded(state, char)
    endValue(state)
    if (char === '>') closeTag(state)
  },
  raw: feedRaw,
  comment (state, char) {
    const text = state.held + char
    const held = commentTail(text)
    if (text !== '^[') return enter(state, held === undefined ? 'text' : 'comment', held)
    state.conditional = ''
    enter(state, 'declaration')
  },
  declaration (state, char) {
    if (char === '>') enter(state, 'text')
  }
}
