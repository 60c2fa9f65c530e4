import { SHORT_TEXT, toText } from '../value-text.js'

// `=` has a name here, so that no `#` appears in a URL that had none.
const ENTITIES: Record<string, string | undefined> = {
  '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', '=': '&equals;', '\0': '\ufffd'
}

export function toEntity (char: string): string {
  return ENTITIES[char] ?? `&#${char.codePointAt(0)};`
}

// A parser folds CR into LF.
const SPECIAL = /[&<>"'\r\0]/
/** By character code, up to the last special one. */
const TEXT_ENTITIES = Array.from({ length: 0x3f }, (_, code) => {
  const char = String.fromCharCode(code)
  return SPECIAL.test(char) ? toEntity(char) : undefined
})

/** A loop takes a third of the time of `replace` with a function. */
export function escapeText (value: unknown): string {
  const text = toText(value)
  if (text.length > SHORT_TEXT && !SPECIAL.test(text)) return text
  let escaped = ''
  let copied = 0
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i)
    const entity = code < TEXT_ENTITIES.length ? TEXT_ENTITIES[code] : undefined
    if (entity === undefined) continue
    escaped += text.slice(copied, i) + entity
    copied = i + 1
  }
  return copied === 0 ? text : escaped + text.slice(copied)
}

export function escapeUnquoted (text: string): string {
  return text.replace(/[&<>"'=`\t\n\f\r \0]/g, toEntity)
}
