// Follows a URL far enough to know whether a value could choose its scheme, host, path or query.

export type UrlPart =
  | 'start'
  | 'scheme'
  /** After a first `/`. */
  | 'slash'
  /** After `//`. */
  | 'authority'
  | 'host'
  | 'path'
  /** After a value that was a whole URL with a path. */
  | 'whole'
  /** The query or the fragment. */
  | 'query'
  /** After a scheme such as `mailto:`. */
  | 'opaque'
  /** After a scheme whose content runs. */
  | 'active'

export interface UrlState {
  part: UrlPart
  /** The text so far, while it still decides the part. */
  head: string
}

export const URL_START: Readonly<UrlState> = { part: 'start', head: '' }

/** In a sample, this stands for a value that the text after it must not build on. */
export const VALUE = '\0'

const INERT_TYPES = [
  'image/(?!svg)[\\w-]+',
  '(?:font|audio|video)/[\\w-]+',
  'text/(?:plain|csv|calendar|vcard)',
  'application/(?:pdf|json|octet-stream)'
]
const INERT_DATA = new RegExp(`^data:(?:${INERT_TYPES.join('|')})[;,]$`)
const MAX_DATA_HEAD = 40
const MAX_SCHEME = 12

/** Gives the text to write in place of `char`, where `char` would complete a harmful value. */
export function feedUrl (state: UrlState, char: string): string | undefined {
  const { part, head } = state
  const isIgnored = /[\t\n\r]/.test(char) || (part === 'start' && char === ' ')
  if (isIgnored || part === 'query') return undefined
  if (part === 'active') return feedActive(state, char)
  if (char === '?' || char === '#') return move(state, 'query')

  switch (part) {
    case 'start': case 'scheme': return feedScheme(state, char)
    case 'opaque': return move(state, isSlash(char) && head === ':' ? 'slash' : part)
    case 'slash': case 'authority': return feedAfterSlash(state, char)
  }
  if (isSlash(char)) return move(state, 'path', '/')
  if (part === 'host') return move(state, part, hostHead(head, char))
  return move(state, char === VALUE ? 'whole' : 'path')
}

function move (state: UrlState, part: UrlPart, head = ''): undefined {
  state.part = part
  state.head = head
}

function isSlash (char: string): boolean {
  return char === '/' || char === '\\'
}

/** A `data:` URL is harmless once its type is known to be one that does not run. */
function feedActive (state: UrlState, char: string): undefined {
  const text = state.head + char.toLowerCase()
  if (INERT_DATA.test(text)) return move(state, 'opaque')
  const mayBecomeInert = state.head !== '' && text.length <= MAX_DATA_HEAD
  return move(state, 'active', mayBecomeInert ? text : '')
}

function feedScheme (state: UrlState, char: string): string | undefined {
  const { part, head } = state
  if (isSlash(char)) return part === 'start' ? move(state, 'slash') : move(state, 'path', '/')
  if (char === VALUE || head === VALUE) {
    if (char !== ':') return move(state, 'scheme', VALUE)
    // The colon would make a scheme of the value.
    move(state, 'path')
    return '%3A'
  }
  if (/[a-z\d+.-]/i.test(char)) return move(state, 'scheme', (head + char.toLowerCase()).slice(0, MAX_SCHEME))
  if (char !== ':') return move(state, 'path')
  if (head === 'data') return move(state, 'active', 'data:')
  return head === 'javascript' || head === 'vbscript' ? move(state, 'active') : move(state, 'opaque', ':')
}

function feedAfterSlash (state: UrlState, char: string): string | undefined {
  const { part, head } = state
  if (char === VALUE) return move(state, part, VALUE)
  if (!isSlash(char)) return move(state, part === 'slash' ? 'path' : 'host')
  if (head !== VALUE) return move(state, 'authority')
  // With `a` empty, `/<%= a %>/<%= b %>` and `//<%= a %>/<%= b %>` would make `b` the host.
  move(state, 'path', '/')
  return part === 'slash' ? './/' : 'invalid/'
}

/** Of a host, `head` holds a dot if it has one, and then `-` if its last character calls for more. */
function hostHead (head: string, char: string): string {
  const hasDot = head.startsWith('.') || char === '.'
  const isUnfinished = '.-:@'.includes(char)
  return (hasDot ? '.' : '') + (isUnfinished ? '-' : '')
}
