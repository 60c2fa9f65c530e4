import { fillForm, readForm, signForm } from './request-form.js'
import { showFailure, showPending, showResponse } from './response-panel.js'

const { useCases, signing } = JSON.parse(document.querySelector('#data').textContent)
const picker = document.querySelector('#use-cases')
const form = document.querySelector('#request')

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
  picker.querySelector(`[value="${id}"]`).checked = true
  document.querySelector('#description').textContent = description
  for (const sources of document.querySelectorAll('.sources')) sources.hidden = sources.dataset.useCase !== id
  for (const element of document.querySelectorAll('#sign, #sign-hint')) element.hidden = !(signing.header in request.headers)
  fillForm(request)
  send()
}

picker.addEventListener('change', ({ target }) => {
  // The choice outlives the reload that shows an edited template.
  window.history.replaceState(null, '', `#${target.value}`)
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
document.querySelector('#sign').addEventListener('click', () => signForm(signing).then(send, showFailure))
document.querySelector('#restore').addEventListener('click', showChosen)
window.addEventListener('hashchange', showChosen)

showChosen()
