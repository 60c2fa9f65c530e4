// The requests of the soak. Each carries its own id, so an answer meant for another is caught.

export interface Probe {
  path: string
  headers?: Record<string, string>
  body?: string | Buffer
  status: number
  expected: string | RegExp
}

function post (path: string, type: string, body: Probe['body'], status: number, expected: Probe['expected']): Probe {
  return { path, headers: { 'content-type': type }, body, status, expected }
}

const GOOD: Array<(id: number) => Probe> = [
  (id) => ({ path: `/greeting?id=${id}`, status: 200, expected: `Hello ${id}` }),
  (id) => ({
    path: `/page?id=${id}`,
    headers: { 'accept-language': `de, x${id};q=0.1` },
    status: 200,
    expected: `<body><a href="/?id=${id}">Hallo</a><x-${id}></body>`
  }),
  (id) => {
    const body = `{"k${id}":90071992547409931${id}}`
    return post('/json', `application/json; n=${id}`, body, 200, body)
  },
  (id) => post('/xml', 'text/xml', `<a><id>0${id}</id><e${id}/></a>`, 200, `{"id":"0${id}"}`),
  (id) => post('/form', 'application/x-www-form-urlencoded', `id=%C3%A9${id}`, 200, `é${id}`),
  (id) => {
    const body = `--b${id}\r\nContent-Disposition: form-data; name="id"\r\n\r\n${id}\r\n--b${id}--`
    return post('/form', `multipart/form-data; boundary=b${id}`, body, 200, `${id}`)
  },
  (id) => post(`/users/${id}`, 'application/json', `{"n":${id}}`, 200, `["${id}",${id}]`),
  (id) => {
    const body = `<a><b k="x"/><p${id}:b xmlns:p${id}="urn:${id}" k="${id}">0${id}</p${id}:b></a>`
    return post(`/xpath?id=${id}`, 'text/xml', body, 200, `0${id}`)
  },
  (id) => ({ path: `/relay?id=${id}`, status: 200, expected: `200 ${id}` }),
  (id) => ({ path: `/slow?id=${id}`, status: 200, expected: `${id}` }),
  (id) => ({ path: `/current?id=${id}`, status: 200, expected: `${id}` }),
  (id) => ({ path: `/watched?id=${id}`, status: 200, expected: new RegExp(`^(\\d+) ${id} \\1$`) }),
  (id) => ({ path: `/updated?id=${id}`, status: 200, expected: new RegExp(`^(\\d+) ${id} \\1$`) })
]

const RARE: Array<(id: number) => Probe> = [
  (id) => post('/xml', 'text/xml', `<a><id${id}></a>`, 400, new RegExp(`expected </id${id}>`)),
  (id) => post('/json', 'application/json', `{"id":${id}`, 400, /JSON/),
  (id) => post('/json', 'application/json', Buffer.from(`"${id}é"`, 'latin1'), 400, /UTF-8/),
  (id) => post('/xml', `text/xml; charset=x${id}`, '<a/>', 415, new RegExp(`x${id}`)),
  () => post('/xml', 'text/xml', '<a>'.repeat(300), 413, /limits\.depth/),
  (id) => ({ path: `/gone-${id}`, status: 500, expected: /TEMPLATE_NOT_FOUND/ }),
  (id) => ({ path: `/rare-${id % 19}`, status: 200, expected: `${id % 19}` }),
  (id) => ({ path: `/counted?id=${id}`, status: 200, expected: `a${id}` }),
  () => ({ path: '/update', status: 200, expected: 'true' })
]

/** One request in 21 is a bad body, a stream, an update or a cache miss. */
export function probeFor (id: number): Probe {
  return id % 21 === 0 ? RARE[id / 21 % RARE.length](id) : GOOD[id % GOOD.length](id)
}

/** The size of a large body. Among 1,000 requests, there are more of these than the journal can keep. */
export const LARGE = 5_500_000
