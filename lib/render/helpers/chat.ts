import { toText } from '../../template/escape/value-text.js'

// What Telegram's MarkdownV2 reserves, and CommonMark's < and &. Both allow a backslash before each of them.
const MARKDOWN_SYNTAX = /[\\_*[\]()~`>#+\-=|{}.!<&]/g

// White space has no escape that both accept. An indent of four columns would start a code block,
// and two spaces at the end of a line would be a hard break.
const CODE_INDENT = /^(?: {0,3}\t| {4})[ \t]*/gm
const HARD_BREAK = /(?<! ) {2,}(?=[\r\n])/g
const NO_BREAK_SPACE = '\u00a0'

export const chatHelpers = {
  // Slack decodes only these three entities.
  escapeSlack: (text: unknown): string => toText(text)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;'),
  escapeMarkdown: (text: unknown): string => toText(text)
    .replace(MARKDOWN_SYNTAX, '\\$&')
    .replace(HARD_BREAK, '')
    .replace(CODE_INDENT, (indent) => NO_BREAK_SPACE.repeat(indent.length))
}
