import { errors } from '../../base/errors.js'
import { characterOf, malformed, matchAt, NAME, PREDEFINED, QUOTED, SPACE, tooDeep } from './syntax.js'

/** Name to replacement text, or to `null` for an external entity. */
export type Entities = Map<string, string | null>

const EXTERNAL_ID = `(?:SYSTEM|PUBLIC${SPACE}+${QUOTED})${SPACE}+${QUOTED}`
const OPENING = new RegExp(`<!DOCTYPE${SPACE}+${NAME}(?:${SPACE}+${EXTERNAL_ID})?${SPACE}*([[>])`, 'y')
const CLOSING = new RegExp(`]${SPACE}*>`, 'y')
const DECLARATION = new RegExp([
  `<!ENTITY${SPACE}+(${NAME})${SPACE}+(?:(${QUOTED})|${EXTERNAL_ID}(?:${SPACE}+NDATA${SPACE}+${NAME})?)${SPACE}*>`,
  `<!(?:ELEMENT|ATTLIST|NOTATION|ENTITY${SPACE}+%)[^"'>]*(?:${QUOTED}[^"'>]*)*>`,
  '<!--[^]*?-->', '<\\?[^]*?\\?>', `%${NAME};`, `${SPACE}+`
].join('|'), 'y')

const REFERENCE = /&([^#;&<\s]+);/g
/** In content: what hides a reference, then a tag (the first group), then a reference's name (the second). */
const CONSTRUCT = new RegExp([
  '<!\\[CDATA\\[[^]*?(?:]]>|$)', '<!--[^]*?(?:-->|$)', '<\\?[^]*?(?:\\?>|$)',
  `(<[^"'<>]*(?:${QUOTED}[^"'<>]*)*>)`,
  REFERENCE.source
].join('|'), 'g')

/** Adds the general entities of the DOCTYPE at `start` to `entities`, and gives the index after it. */
export function readDoctype (xml: string, start: number, entities: Entities): number {
  const opening = matchAt(OPENING, xml, start)
  if (opening === null) throw malformed(xml, start, 'the DOCTYPE is malformed')
  let index = OPENING.lastIndex
  if (opening[1] === '>') return index

  while (matchAt(CLOSING, xml, index) === null) {
    const declaration = matchAt(DECLARATION, xml, index)
    if (declaration === null) throw malformed(xml, index, 'the DOCTYPE holds a malformed declaration')
    const [text, name, literal] = declaration
    if (name !== undefined && !entities.has(name) && !PREDEFINED.has(name)) {
      entities.set(name, literal === undefined ? null : replacementText(literal))
    }
    index += text.length
  }
  return CLOSING.lastIndex
}

// Character references are read at the declaration (section 4.5). A forbidden one stays
// for the check of the expanded document to find, and a CR for the parser not to fold it.
function replacementText (literal: string): string {
  return literal.slice(1, -1).replace(/&(#\d+|#x[\da-fA-F]+);/g, (text, reference: string) => {
    const character = characterOf(reference)
    return character === undefined || character === '\r' ? text : character
  })
}

interface Expansion {
  text: string
  /** What each entity that was used became. The name has an `@` before it for a use in an attribute. */
  expanded: Map<string, string>
}

/** Replaces the references to declared entities, which may hold markup and further references. */
export function expandEntities (xml: string, entities: Entities, maxLength: number, maxDepth: number): Expansion {
  const expanded = new Map<string, string>()
  const open = new Set<string>()
  let length = 0

  function inContent (text: string): string {
    return text.replace(CONSTRUCT, (construct, tag?: string, name?: string) => {
      if (tag !== undefined) return inAttribute(tag)
      return name === undefined ? construct : expand(name, false)
    })
  }

  function inAttribute (text: string): string {
    return text.replace(REFERENCE, (_, name: string) => expand(name, true))
  }

  function expand (name: string, isAttribute: boolean): string {
    const replacement = entities.get(name)
    if (typeof replacement !== 'string') return `&${name};`

    const key = isAttribute ? `@${name}` : name
    let text = expanded.get(key)
    if (text === undefined) {
      if (open.has(name)) throw new errors.FST_RENDER_INVALID_BODY(`The XML entity "${name}" refers to itself`)
      if (open.add(name).size > maxDepth) throw tooDeep('entities', maxDepth)
      text = isAttribute ? inAttribute(escapeQuotes(replacement)) : inContent(replacement)
      open.delete(name)
      expanded.set(key, text)
    }
    length += text.length
    if (length > maxLength) {
      const message = `The XML's entities expand past the route's bodyLimit (${maxLength} bytes)`
      throw new errors.FST_RENDER_BODY_LIMIT(message)
    }
    return text
  }

  return { text: inContent(xml), expanded }
}

function escapeQuotes (text: string): string {
  return text.replaceAll('"', '&quot;').replaceAll("'", '&apos;')
}
