import fc from 'fast-check'

const PIECES = [
  ...'"\'`\\<>&=/*-!?#:;,.(){}[]$%+@ \t\r\n\f\0\x01\x7f\u00a0\u2028\u2029\ufeff\uffffaxé😀',
  '</script>', '</SCRIPT ', '<script>', '</style>', '</title>', '</textarea>', '<!--', '-->', '--!>', ']]>', ']]', '<![CDATA[', '?>',
  '&amp;', '&quot;', 'quot;', '&#39;', '${', '*/', '/*', '//', '\r\n', 'javascript:', 'java', 'script:', 'data:text/html,', 'url(',
  ' onclick=', '__proto__', '%0a', '\\u0022', '=1+1'
]

/** Strings made of what means something in one format or another. */
export const hostile = fc.oneof(
  { weight: 5, arbitrary: fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((pieces) => pieces.join('')) },
  { weight: 1, arbitrary: fc.string({ unit: 'binary' }) }
)

export function check (arbitraries, predicate, numRuns = 300) {
  return fc.assert(fc.asyncProperty(...arbitraries, predicate), { seed: 20261220, numRuns })
}
