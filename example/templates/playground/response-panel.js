import { find } from './find.js'

const panel = find('#response', HTMLElement)
const status = find('#status', HTMLElement)
const headerList = find('#response-headers', HTMLElement)
const preview = find('#preview', HTMLIFrameElement)
const outputBox = find('#output', HTMLElement)

// Node adds these to every answer, and they would bury those that the template set.
const ROUTINE_HEADERS = ['connection', 'date', 'keep-alive']

/** @type {(tag: string, textContent: string, className?: string) => HTMLElement} */
function element (tag, textContent, className = '') {
  return Object.assign(document.createElement(tag), { textContent, className })
}

/**
 * Colours the text as it is. Parsing and printing it again would round long integers.
 *
 * @param {string} text
 */
function highlightJson (text) {
  return text.split(/("(?:[^"\\]|\\.)*":?)/).map((piece, index) => {
    return index % 2 === 0 ? piece : element('span', piece, piece.endsWith(':') ? 'key' : 'string')
  })
}

/**
 * A page, or the HTML part of a mail.
 *
 * @type {(type: string, output: string) => unknown}
 */
function htmlOf (type, output) {
  if (type.startsWith('text/html')) return output
  try {
    return JSON.parse(output).html
  } catch {
    return undefined
  }
}

/** @param {{ label: string, isOk: boolean, headers?: string[][], output: Array<string | Node>, html?: unknown }} result */
function show ({ label, isOk, headers = [], output, html }) {
  status.replaceChildren(element('span', label, isOk ? 'good' : 'bad'))
  headerList.replaceChildren(...headers.flatMap(([name, value]) => [element('dt', name), element('dd', value)]))
  outputBox.replaceChildren(...output)
  preview.hidden = typeof html !== 'string'
  // The sandbox allows no new window, so links lead nowhere.
  if (!preview.hidden) preview.srcdoc = `<base target="_blank">${html}`
  panel.classList.remove('pending')
}

export function showPending () {
  panel.classList.add('pending')
  // A live region stays silent when its text does not change.
  status.textContent = 'Sending…'
}

/** @type {(response: Response, output: string) => void} */
export function showResponse (response, output) {
  const type = response.headers.get('content-type') ?? ''
  show({
    label: `${response.status} ${response.statusText}`,
    isOk: response.ok,
    headers: [...response.headers].filter(([name]) => !ROUTINE_HEADERS.includes(name)),
    output: type.includes('json') ? highlightJson(output) : [output],
    html: htmlOf(type, output)
  })
}

/** @param {unknown} error */
export function showFailure (error) {
  const message = error instanceof Error ? error.message : String(error)
  show({ label: 'Not sent', isOk: false, output: [message] })
  status.append(element('span', ` ${message}`, 'unseen'))
}
