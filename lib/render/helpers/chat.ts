import { toText } from '../../template/escape/value-text.js'
import { helpers } from './declare.js'

// What Telegram's MarkdownV2 reserves, and CommonMark's < and &. Both allow a backslash before each of them.
const MARKDOWN_SYNTAX = /[\\_*[\]()~`>#+\-=|{}.!<&]/g

// White space has no escape that both accept. An indent of four columns would start a code block,
// and two spaces at the end of a line would be a hard break.
const CODE_INDENT = /^(?: {0,3}\t| {4})[ \t]*/gm
const HARD_BREAK = /(?<! ) {2,}(?=[\r\n])/g
const NO_BREAK_SPACE = '\u00a0'

const ESCAPES = { gives: 'text', from: ['text'], needs: ['text'], encoding: 'other' } as const

export const chatHelpers = helpers({
  'escapeSlack(text)': {
    help: 'Keeps a text from becoming a mention or a link in Slack.',
    ...ESCAPES,
    // Slack decodes only these three entities.
    run: (text) => toText(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
  },
  'escapeMarkdown(text)': {
    help: "Escapes a text for CommonMark and for Telegram's MarkdownV2.",
    ...ESCAPES,
    run: (text) => toText(text)
      .replace(MARKDOWN_SYNTAX, '\\$&')
      .replace(HARD_BREAK, '')
      .replace(CODE_INDENT, (indent) => NO_BREAK_SPACE.repeat(indent.length))
  }
})
