import { sign, signing } from './signature.js'

export interface SampleRequest {
  method: 'GET' | 'POST'
  /** The path with its query string. */
  url: string
  headers: Record<string, string>
  body?: string
}

export interface UseCase {
  id: string
  title: string
  description: string
  /** Full names, the one that the route renders first. */
  templates: string[]
  request: SampleRequest
  /** The status of the answer to `request`. */
  status: number
}

const payment = `{
  "event": "payment.received",
  "id": 9007199254740993,
  "amount": 1249.50,
  "currency": "EUR",
  "note": "Two \\"large\\" crates"
}`

const order = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body>
    <Order id="00731">
      <Customer>Example &amp; Co</Customer>
      <Line sku="MUG-01"><Qty>2</Qty></Line>
      <Line sku="TEA-07"><Qty>12</Qty></Line>
    </Order>
  </s:Body>
</s:Envelope>`

const ticket = [
  '--part', 'Content-Disposition: form-data; name="subject"', '', 'Café order',
  '--part', 'Content-Disposition: form-data; name="tag"', '', 'billing',
  '--part', 'Content-Disposition: form-data; name="tag"', '', 'urgent',
  '--part', 'Content-Disposition: form-data; name="file"; filename="order.csv"', 'Content-Type: text/csv', '', 'MUG-01,2',
  '--part--', ''
].join('\r\n')

const pageTemplates = ['basket.html', 'layouts/shop.html', 'layouts/base.html', 'partials/languages.html']

/** The curl lines, the front page, the tests and the benchmark are all made from this list. */
export const useCases: readonly UseCase[] = [
  {
    id: 'greeting',
    title: 'Greeting',
    description: 'A template reads the method, the path and the query straight from the request.',
    templates: ['greeting.txt'],
    request: { method: 'GET', url: '/greeting?name=World', headers: {} },
    status: 200
  },
  {
    id: 'webhook',
    title: 'Signed webhook',
    description: 'The HMAC is checked over the raw bytes, and the event becomes a chat message. The long id keeps every digit, and the quotes in the note cannot break the JSON.',
    templates: ['chat-message.json'],
    request: {
      method: 'POST',
      url: '/webhooks/payment',
      headers: { 'content-type': 'application/json', [signing.header]: sign(payment) },
      body: payment
    },
    status: 200
  },
  {
    id: 'soap',
    title: 'SOAP to JSON',
    description: 'An XML order is answered as JSON. Prefixes do not matter, leading zeros stay, and the lines are a list whether there are none, one or many.',
    templates: ['order.json'],
    request: { method: 'POST', url: '/soap/orders', headers: { 'content-type': 'text/xml; charset=utf-8' }, body: order },
    status: 200
  },
  {
    id: 'gateway',
    title: 'JSON in front of SOAP',
    description: 'One template makes the call to a real SOAP service, and another turns its reply into JSON. Ask for an unknown sku, and its fault becomes a 422.',
    templates: ['gateway/quote.json', 'gateway/get-quote.xml'],
    request: { method: 'POST', url: '/quotes', headers: { 'content-type': 'application/json' }, body: '{ "sku": "MUG-01", "quantity": 3 }' },
    status: 200
  },
  {
    id: 'upload',
    title: 'Form with upload',
    description: 'Fields, repeated fields and files of a multipart form, with no parser to set up.',
    templates: ['ticket.txt'],
    request: { method: 'POST', url: '/tickets', headers: { 'content-type': 'multipart/form-data; boundary=part' }, body: ticket },
    status: 201
  },
  {
    id: 'mock',
    title: 'Dynamic mock',
    description: 'The template sets the status and a header. Five are in stock: ask for fewer and the 409 becomes a 200.',
    templates: ['stock.json'],
    request: { method: 'GET', url: '/mock/stock/MUG-01?quantity=8', headers: {} },
    status: 409
  },
  {
    id: 'page-en',
    title: 'Page in English',
    description: 'A page inside two layouts, with a partial. Put markup in the name: it stays text in the title, the heading and the links.',
    templates: pageTemplates,
    request: { method: 'GET', url: '/basket?name=Guest&items=3', headers: { 'accept-language': 'en-GB,en;q=0.9' } },
    status: 200
  },
  {
    id: 'page-de',
    title: 'Page in German',
    description: 'The same templates with another Accept-Language. Words, plurals and number formats follow it.',
    templates: pageTemplates,
    request: { method: 'GET', url: '/basket?name=Gast&items=1', headers: { 'accept-language': 'de-AT,de;q=0.9,en;q=0.5' } },
    status: 200
  },
  {
    id: 'mail',
    title: 'Welcome e-mail',
    description: 'One call renders the HTML and the text part, each with its own footer. The HTML gets its CSS inlined and is minified. Nothing is mailed.',
    templates: ['mail/welcome.html', 'mail/welcome.txt', 'mail/subject.txt', 'mail/partials/footer.html', 'mail/partials/footer.txt'],
    request: {
      method: 'POST',
      url: '/mail/welcome',
      headers: { 'content-type': 'application/json', 'accept-language': 'en' },
      body: '{ "name": "Example & Co", "email": "customer@example.com" }'
    },
    status: 200
  }
]
