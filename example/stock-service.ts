// The SOAP service behind the gateway. It is built with the `soap` package, and knows nothing of the plugin.
import { once } from 'node:events'
import { readFile } from 'node:fs/promises'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { listen } from 'soap'

const ARTICLES = new Map([
  ['MUG-01', { name: 'Mug, salt & pepper glaze', cents: 1250 }],
  ['TEA-07', { name: 'Rooibos', cents: 480 }]
])

function getQuote ({ Sku, Quantity }: { Sku: string, Quantity: number }): object {
  const article = ARTICLES.get(Sku)
  if (article !== undefined) return { Name: article.name, Total: (article.cents * Quantity / 100).toFixed(2) }
  const Fault = { faultcode: 'soap:Client', faultstring: `There is no article ${Sku}`, statusCode: 500 }
  throw Object.assign(new Error('unknown article'), { Fault })
}

export async function startStockService (): Promise<{ url: string, close: () => void }> {
  const wsdl = await readFile(new URL('./stock-service.wsdl', import.meta.url), 'utf8')
  const services = { Stock: { StockPort: { GetQuote: getQuote } } }
  const server = createServer()
  await new Promise((resolve, reject) => {
    listen(server, '/stock', services, wsdl, (error) => error ? reject(error) : resolve(undefined))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  return { url: `http://127.0.0.1:${port}/stock`, close: () => server.close().closeAllConnections() }
}
