// Request bodies of each type, grown item by item to about a given size.

export interface Body {
  type: string
  text: string
}

export interface Order {
  id: string
  customer: { name: string, email: string }
  items: Array<{ sku: string, name: string, quantity: number, price: number }>
}

function grow (bytes: number, frame: (items: string[]) => string, item: (index: number) => string): string {
  const items: string[] = []
  for (let size = frame([]).length; size < bytes; size += items[items.length - 1].length) items.push(item(items.length))
  return frame(items)
}

export function jsonBody (bytes: number): Body {
  const item = (i: number): string => JSON.stringify({ sku: `SKU-${1000 + i}`, name: `Oak shelf no. ${i}`, quantity: i % 5 + 1, price: 12.5 + i })
  const frame = (items: string[]): string => `{"id":"A-1042","customer":{"name":"Zoë \\"Z\\" Sample","email":"zoe@example.com"},"items":[${items.join()}]}`
  return { type: 'application/json', text: grow(bytes, frame, item) }
}

export function soapBody (bytes: number): Body {
  const item = (i: number): string => `<o:Line sku="SKU-${1000 + i}"><o:Name>Salt &amp; Oak no. ${i}</o:Name><o:Qty>${i % 5 + 1}</o:Qty></o:Line>`
  const frame = (items: string[]): string => '<?xml version="1.0" encoding="UTF-8"?>' +
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:o="urn:orders">' +
    `<s:Header><o:Trace>t-77</o:Trace></s:Header><s:Body><o:Order id="A-1042">${items.join('')}<o:Queue>north</o:Queue></o:Order></s:Body></s:Envelope>`
  return { type: 'text/xml', text: grow(bytes, frame, item) }
}

export function formBody (bytes: number): Body {
  const frame = (items: string[]): string => `name=Zo%C3%AB+Sample&email=zoe%40example.com&topic=billing${items.join('')}`
  return { type: 'application/x-www-form-urlencoded', text: grow(bytes, frame, (i) => `&note${i}=${'Please+call+back%2C+thanks.+'.repeat(4)}`) }
}

export function multipartBody (bytes: number): Body {
  const item = (i: number): string => `--edge\r\nContent-Disposition: form-data; name="note${i}"\r\n\r\n${'Please call back. '.repeat(5)}\r\n`
  return { type: 'multipart/form-data; boundary=edge', text: grow(bytes, (items) => `${items.join('')}--edge--\r\n`, item) }
}

export function nestedFormBody (bytes: number): Body {
  return { ...formBody(0), text: grow(bytes, (items) => `id=A-1042${items.join('')}`, (i) => `&items[${i}][sku]=SKU-${1000 + i}&items[${i}][note]=${'Please+call+back.+'.repeat(10)}`) }
}

/** An envelope and its attachments. */
export function relatedBody (bytes: number): Body {
  const part = (id: string, type: string, content: string): string => `--edge\r\nContent-Type: ${type}\r\nContent-ID: <${id}>\r\n\r\n${content}\r\n`
  const frame = (items: string[]): string => `${part('root', 'application/xop+xml', soapBody(1000).text)}${items.join('')}--edge--\r\n`
  return { type: 'multipart/related; boundary=edge', text: grow(bytes, frame, (i) => part(`scan${i}`, 'image/png', 'x'.repeat(400))) }
}

/** JSON in which every price ends in a zero. */
export function pricesBody (bytes: number): Body {
  const { type, text } = jsonBody(bytes)
  return { type, text: text.replaceAll('.5}', '.50}') }
}

export function textBody (bytes: number): Body {
  return { type: 'text/plain', text: grow(bytes, (items) => items.join(''), (i) => `Line ${i} of the log.\n`) }
}
