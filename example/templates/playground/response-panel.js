const panel = document.querySelector('#response')
const status = document.querySelector('#status')
const headerList = document.querySelector('#response-headers')
const preview = document.querySelector('#preview')
const outputBox = document.querySelector('#output')

// Node adds these to every answer, and they would bury those that the template set.
const ROUTINE_HEADERS = ['connection', 'date', 'keep-alive']

function element (tag, textContent, className = '') {
  return Object.assign(document.createElement(tag), { textContent, className })
}

/** Colours the text as it is. Parsing and printing it again would round long integers. */
function highlightJson (text) {
  return text.split(/("(?:[^"\\]|\\.)*":?)/).map((piece, index) => {
    return index % 2 === 0 ? piece : element('span', piece, piece.endsWith(':') ? 'key' : 'string')
  })
}

/** A page, or the HTML part of a mail. */
function htmlOf (type, output) {
  if (type.startsWith('text/html')) return output
  try {
    return JSON.parse(output).html
  } catch {
    return undefined
  }
}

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

export function showFailure (error) {
  show({ label: 'Not sent', isOk: false, output: [error.message] })
  status.append(element('span', ` ${error.message}`, 'unseen'))
}
