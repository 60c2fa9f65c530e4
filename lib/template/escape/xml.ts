import { escapeAttribute, escapeText, isName } from '../../data/xml/syntax.js'
import { EscapingContext, Refusal, type Slot } from './escaping-context.js'
import { toText } from './value-text.js'

type Mode = 'text' | 'tag' | '"' | "'" | 'cdata' | 'comment' | 'instruction'

interface State {
  mode: Mode
  /** The start of a delimiter that the next text may complete. */
  held: string
}

/** The delimiters that leave each mode. Where one begins another, the longer comes first. */
const EXITS: Record<Mode, Record<string, Mode>> = {
  text: { '<![CDATA[': 'cdata', '<!--': 'comment', '<?': 'instruction', '<': 'tag' },
  // `<` for the declarations inside a DOCTYPE.
  tag: { '>': 'text', '"': '"', "'": "'", '<!--': 'comment' },
  '"': { '"': 'tag' },
  "'": { "'": 'tag' },
  cdata: { ']]>': 'text' },
  comment: { '-->': 'text' },
  instruction: { '?>': 'text' }
}

/* eslint-disable no-control-regex */
const MAY_NEED_ESCAPE = /[&<>"'\0-\x1f\ud800-\udfff\ufffe\uffff]/
const FORBIDDEN = /[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g
/* eslint-enable no-control-regex */

function allowedText (value: unknown): string {
  return toText(value).toWellFormed().replace(FORBIDDEN, '\ufffd')
}

function entitySlot (escape: (text: string) => string): Slot {
  return {
    escape (value) {
      const text = toText(value)
      return MAY_NEED_ESCAPE.test(text) ? escape(text) : text
    }
  }
}

const ATTRIBUTE = entitySlot(escapeAttribute)

const SLOTS: Record<Mode, Slot> = {
  text: entitySlot(escapeText),
  '"': ATTRIBUTE,
  "'": ATTRIBUTE,
  instruction: { escape: (value) => ATTRIBUTE.escape(value).replace(/\?$/, '? ') },
  comment: { escape: (value) => allowedText(value).replace(/^(?=-)|(?<=-)(?=-|$)/g, ' ') },
  // CDATA has no escapes. The section is closed and reopened wherever `]]>` could form, also with a neighbour.
  cdata: {
    escape: (value) => allowedText(value)
      .replace(/(?<=^]?|]])(?=>)|(?<=])$/g, ']]><![CDATA[')
      .replaceAll('\r', ']]>&#13;<![CDATA[')
  },
  tag: {
    escape (value) {
      const text = toText(value)
      if (isName(`x${text}`)) return text
      const wayOut = 'put it in quotes, or write trusted markup with <%~ %>'
      throw new Refusal(`a value in a tag must be part of an XML name: ${wayOut}`)
    }
  }
}

const ELEMENT_NAME: Slot = {
  escape (value) {
    const text = toText(value)
    if (isName(text)) return text
    throw new Refusal('a value that names an element must be an XML name')
  }
}

function read (from: State, addition: string): { state: State } {
  const text = from.held + addition
  let { mode } = from
  for (let i = 0; i < text.length; i++) {
    if (!'<>"\']-?'.includes(text[i])) continue
    for (const delimiter in EXITS[mode]) {
      if (text.startsWith(delimiter, i)) {
        mode = EXITS[mode][delimiter]
        i += delimiter.length - 1
        break
      }
      const endsInDelimiter = text.length - i < delimiter.length && delimiter.startsWith(text.slice(i))
      if (endsInDelimiter) return { state: { mode, held: text.slice(i) } }
    }
  }
  return { state: { mode, held: '' } }
}

function slot ({ mode, held }: State): Slot | string {
  if (held.startsWith('<!')) return 'a value cannot follow "<!": write trusted markup with <%~ %>'
  return held === '<' ? ELEMENT_NAME : SLOTS[mode]
}

export const xmlStart = EscapingContext.start<State>({
  read,
  slot,
  name: ({ mode }) => mode === '"' || mode === "'" ? 'an XML attribute' : `XML ${mode}`,
  isOpen: ({ mode, held }) => mode === 'text' && held === '',
  traits: ({ mode }) => ({ holdsDocument: mode === 'cdata' }),
  own: ({ mode, held }, text) => mode === 'tag' || held === '<' ? text : undefined
}, { mode: 'text', held: '' })
