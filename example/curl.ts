import type { SampleRequest } from './use-cases.js'

function quote (text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`
}

/** One line for a POSIX shell that sends exactly this request. */
export function curlLine (origin: string, { method, url, headers, body }: SampleRequest): string {
  const words = ['curl -i', quote(origin + url)]
  if (method !== (body === undefined ? 'GET' : 'POST')) words.push('-X', method)
  for (const [name, value] of Object.entries(headers)) words.push('-H', quote(`${name}: ${value}`))
  if (body === undefined) return words.join(' ')
  if (!/[\r\n]/.test(body)) return `${words.join(' ')} --data-raw ${quote(body)}`

  // A signature and a multipart body depend on their exact line breaks, which a paste would not keep.
  const escaped = body.replaceAll('\\', '\\\\').replaceAll('\r', '\\r').replaceAll('\n', '\\n')
  return `printf %b ${quote(escaped)} | ${words.join(' ')} --data-binary @-`
}
