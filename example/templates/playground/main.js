import { find } from './find.js'
import { fillForm, readForm, signForm } from './request-form.js'
import { showFailure, showPending, showResponse } from './response-panel.js'

/** @type {{ useCases: Array<{ id: string, description: string, request: import('./request-form.js').Draft }>, signing: import('./request-form.js').Signing }} */
const { useCases, signing } = JSON.parse(find('#data', HTMLScriptElement).text)
const picker = find('#use-cases', HTMLElement)
const form = find('#request', HTMLFormElement)

/** @type {AbortController | undefined} */
let running

async function send () {
  // A slow answer must not replace that of a later request.
  running?.abort()
  const { signal } = running = new AbortController()
  showPending()
  try {
    const response = await fetch(readForm(), { signal })
    const output = await response.text()
    if (!signal.aborted) showResponse(response, output)
  } catch (error) {
    if (!signal.aborted) showFailure(error)
  }
}

function showChosen () {
  const { id, description, request } = useCases.find(({ id }) => `#${id}` === window.location.hash) ?? useCases[0]
  find(`#use-cases [value="${id}"]`, HTMLInputElement).checked = true
  find('#description', HTMLElement).textContent = description
  for (const sources of document.querySelectorAll('.sources')) sources.toggleAttribute('hidden', sources.getAttribute('data-use-case') !== id)
  for (const element of document.querySelectorAll('#sign, #sign-hint')) element.toggleAttribute('hidden', !(signing.header in request.headers))
  fillForm(request)
  send()
}

picker.addEventListener('change', () => {
  // The choice outlives the reload that shows an edited template.
  window.history.replaceState(null, '', `#${find('#use-cases :checked', HTMLInputElement).value}`)
  showChosen()
})
form.addEventListener('submit', (event) => {
  event.preventDefault()
  send()
})
form.addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  form.requestSubmit()
})
find('#sign', HTMLButtonElement).addEventListener('click', () => signForm(signing).then(send, showFailure))
find('#restore', HTMLButtonElement).addEventListener('click', showChosen)
window.addEventListener('hashchange', showChosen)

showChosen()
