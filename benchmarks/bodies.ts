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

const FORM = 'application/x-www-form-urlencoded'

function skuOf (index: number): string {
  return `SKU-${1000 + index}`
}

function grow (bytes: number, frame: (items: string[]) => string, item: (index: number) => string): string {
  const items: string[] = []
  for (let size = frame([]).length; size < bytes; size += items[items.length - 1].length) items.push(item(items.length))
  return frame(items)
}

export function jsonBody (bytes: number): Body {
  const customer = { name: 'Zoë "Z" Sample', email: 'zoe@example.com' }
  const item = (i: number): string => {
    return JSON.stringify({ sku: skuOf(i), name: `Oak shelf no. ${i}`, quantity: i % 5 + 1, price: 12.5 + i })
  }
  const frame = (items: string[]): string => {
    return `{"id":"A-1042","customer":${JSON.stringify(customer)},"items":[${items.join()}]}`
  }
  return { type: 'application/json', text: grow(bytes, frame, item) }
}

export function soapBody (bytes: number): Body {
  const item = (i: number): string => {
    return `<o:Line sku="${skuOf(i)}"><o:Name>Salt &amp; Oak no. ${i}</o:Name><o:Qty>${i % 5 + 1}</o:Qty></o:Line>`
  }
  const frame = (items: string[]): string => '<?xml version="1.0" encoding="UTF-8"?>' +
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:o="urn:orders">' +
    '<s:Header><o:Trace>t-77</o:Trace></s:Header>' +
    `<s:Body><o:Order id="A-1042">${items.join('')}<o:Queue>north</o:Queue></o:Order></s:Body></s:Envelope>`
  return { type: 'text/xml', text: grow(bytes, frame, item) }
}

export function formBody (bytes: number): Body {
  const contact = 'name=Zo%C3%AB+Sample&email=zoe%40example.com&topic=billing'
  const item = (i: number): string => `&note${i}=${'Please+call+back%2C+thanks.+'.repeat(4)}`
  return { type: FORM, text: grow(bytes, (items) => contact + items.join(''), item) }
}

export function multipartBody (bytes: number): Body {
  const note = 'Please call back. '.repeat(5)
  const item = (i: number): string => `--edge\r\nContent-Disposition: form-data; name="note${i}"\r\n\r\n${note}\r\n`
  const frame = (items: string[]): string => `${items.join('')}--edge--\r\n`
  return { type: 'multipart/form-data; boundary=edge', text: grow(bytes, frame, item) }
}

export function nestedFormBody (bytes: number): Body {
  const note = 'Please+call+back.+'.repeat(10)
  const item = (i: number): string => `&items[${i}][sku]=${skuOf(i)}&items[${i}][note]=${note}`
  return { type: FORM, text: grow(bytes, (items) => `id=A-1042${items.join('')}`, item) }
}

/** An envelope and its attachments. */
export function relatedBody (bytes: number): Body {
  const part = (id: string, type: string, content: string): string => {
    return `--edge\r\nContent-Type: ${type}\r\nContent-ID: <${id}>\r\n\r\n${content}\r\n`
  }
  const envelope = part('root', 'application/xop+xml', soapBody(1000).text)
  const item = (i: number): string => part(`scan${i}`, 'image/png', 'x'.repeat(400))
  const frame = (items: string[]): string => `${envelope}${items.join('')}--edge--\r\n`
  return { type: 'multipart/related; boundary=edge', text: grow(bytes, frame, item) }
}

/** JSON in which every price ends in a zero. */
export function pricesBody (bytes: number): Body {
  const { type, text } = jsonBody(bytes)
  return { type, text: text.replaceAll('.5}', '.50}') }
}

export function textBody (bytes: number): Body {
  return { type: 'text/plain', text: grow(bytes, (items) => items.join(''), (i) => `Line ${i} of the log.\n`) }
}
