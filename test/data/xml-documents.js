// Random well-formed documents, for the property tests of XML.
import fc from 'fast-check'

const name = fc.constantFrom('a', 'b', 'p:a', 'q:c', 'Line', '__proto__', 'constructor', 'é')
const attributes = fc.subarray([' id="7"', " p:id='a>b'", ' q:k="&lt;\t\r\n/"', ' xmlns="urn:d"', ' xmlns:p="urn:other"', '\n n = ""']).map((all) => all.join(''))
const text = fc.constantFrom(
  '', ' ', '\r', '\n', '\r\n  ', 'x', '&amp;', '&#32;', '&#13;', '😀', '<![CDATA[]]>', '<![CDATA[<a>&amp;]]>', '<!-- <a> -->', '<?p it\'s?>', 'long '.repeat(60)
)

const { element } = fc.letrec((tie) => ({
  element: fc.tuple(name, attributes, fc.array(tie('content'), { maxLength: 5 })).map(([name, attributes, content]) => {
    return content.length === 0 ? `<${name}${attributes}/>` : `<${name}${attributes}>${content.join('')}</${name} >`
  }),
  content: fc.oneof({ maxDepth: 4 }, text, tie('element'), tie('element'), tie('bulk')),
  bulk: fc.tuple(fc.integer({ min: 2, max: 90 }), fc.constantFrom(1, 3, 1000), fc.constantFrom('', '\n', '-')).map(([length, names, gap]) => {
    return Array.from({ length }, (_, i) => `<n${i % names} i="${i}"><v>value ${i}</v></n${i % names}>`).join(gap)
  })
}))

export const documents = fc.tuple(fc.constantFrom('', '<?xml version="1.0"?>\n<!-- c -->'), fc.array(element, { maxLength: 3 })).map(([prolog, elements]) => {
  return `${prolog}<r xmlns:p="urn:p" xmlns:q="urn:q">${elements.join('')}</r>`
})
