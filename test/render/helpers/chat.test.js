import { Parser } from 'commonmark'
import fc from 'fast-check'
import { test } from 'tap'
import { expressions } from './evaluate.js'

const PIECES = [
  ...'!"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~ a1é\t\n\r', '    ', '  \n', '\n\n', '1. ', '1) ', '- ', '```', '===', '**a**',
  '&amp;', '&#35;', '<b>', '<http://a.example>', '[a](b)', '[a]: b', '![a](b)'
]
const texts = fc.sample(fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join('')), { seed: 1, numRuns: 3000 })

/** The text that CommonMark shows, with a marker in place of any node that is not plain. */
function shownBy (markdown) {
  const walker = new Parser().parse(markdown).walker()
  let shown = ''
  for (let step = walker.next(); step !== null; step = walker.next()) {
    const { type, literal } = step.node
    shown += type === 'text' ? literal : ['document', 'paragraph', 'softbreak'].includes(type) ? ' ' : `«${type}»`
  }
  return shown
}

test('chat text stays plain', async (t) => {
  const { give } = await expressions(t)
  await give([
    ['escapeSlack("a -> b <!channel> &lt;")', 'a -&gt; b &lt;!channel&gt; &amp;lt;'],
    ['escapeMarkdown("db-1.x_y")', 'db\\-1\\.x\\_y'],
    ['escapeMarkdown("    a  \\n b")', '\u00a0\u00a0\u00a0\u00a0a\n b'],
    ['[null, -1.5].flatMap((value) => [escapeSlack(value), escapeMarkdown(value)])', ['', '', '-1.5', '\\-1\\.5']]
  ])
})

test('escapeMarkdown gives plain text in CommonMark, and valid MarkdownV2 for Telegram', async (t) => {
  const { evaluate } = await expressions(t)
  const escaped = await evaluate('it.texts.map(escapeMarkdown)', { texts })
  const words = (text) => text.trim().replace(/\s+/g, ' ')
  t.strictSame(texts.filter((text, i) => words(shownBy(escaped[i])) !== words(text)), [])

  // Telegram allows a backslash before any ASCII character, and requires one before each of these.
  t.strictSame(escaped.filter((text) => /[_*[\]()~`>#+\-=|{}.!\\]/.test(text.replace(/\\[!-~]/g, ''))), [])
  t.strictSame(texts.filter((text, i) => words(escaped[i].replace(/\\([!-~])/g, '$1')) !== words(text)), [])
})
