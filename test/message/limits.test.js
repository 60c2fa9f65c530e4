import t from 'tap'
import { FORM, JSON_TYPE, MULTIPART, multipart, post, read, refused, viewApp, XML } from './support.js'

const nestedXml = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth)
const nestedJson = (depth) => '['.repeat(depth) + ']'.repeat(depth)

t.test('the route\'s bodyLimit holds over the server\'s, with or without Content-Length', async (t) => {
  const app = await viewApp(t, { templates: { size: '<%= request.bytes.length %>' } }, { bodyLimit: 1024 })
  app.post('/large', { bodyLimit: 8192 }, (_request, reply) => reply.renderRequest('size'))
  for (const type of [JSON_TYPE, 'text/plain', XML, FORM, 'application/x+json']) {
    for (const frame of [(body) => body, (body) => [body]]) {
      const send = (url, size) => post(app, url, type, frame(`"${'x'.repeat(size - 2)}"`))
      t.equal((await send('/large', 4096)).body, '4096')
      t.equal((await send('/large', 8192)).body, '8192')
      t.equal((await send('/large', 9216)).statusCode, 413)
      t.equal((await send('/render/size', 1025)).statusCode, 413)
    }
  }
  refused(t, await post(app, '/large', XML, 'x'.repeat(8193)), 'BODY_LIMIT', 'bodyLimit (8192 bytes)')
})

t.test('limits.depth allows that many levels and no more', async (t) => {
  const app = await viewApp(t, { limits: { depth: 3 } })
  t.strictSame(await read(app, 'json', JSON_TYPE, nestedJson(3)), [[[]]])
  t.strictSame(await read(app, 'xml', XML, nestedXml(3)), { a: { a: { a: '' } } })
  refused(t, await post(app, '/view/json', JSON_TYPE, nestedJson(4)), 'BODY_LIMIT', 'limits.depth (3)')
  refused(t, await post(app, '/view/xml', XML, nestedXml(4)), 'BODY_LIMIT', 'limits.depth (3)')
})

t.test('100,000 levels give 413, also where limits.depth allows more than the stack', async (t) => {
  for (const [limits, message] of [[{}, 'limits.depth (256)'], [{ depth: 1e6 }, /call stack/]]) {
    const app = await viewApp(t, { limits })
    refused(t, await post(app, '/view/json', JSON_TYPE, nestedJson(100_000)), 'BODY_LIMIT', message)
    refused(t, await post(app, '/view/xml', XML, nestedXml(100_000)), 'BODY_LIMIT', message)
  }
})

t.test('limits.fields bounds a form, a multipart body and a query', async (t) => {
  const app = await viewApp(t, { limits: { fields: 2 } })
  const part = ['name="a"', '1']
  t.strictSame(await read(app, 'formAll', FORM, 'a=1&a=1'), { a: ['1', '1'] })
  t.strictSame(await read(app, 'formAll', MULTIPART, multipart(part, part)), { a: ['1', '1'] })
  refused(t, await post(app, '/view/form', FORM, 'a&a&a'), 'BODY_LIMIT', 'limits.fields (2)')
  refused(t, await post(app, '/view/form', MULTIPART, multipart(part, part, part)), 'BODY_LIMIT', 'limits.fields (2)')
  refused(t, await app.inject('/view/query?a&b&c'), 'BODY_LIMIT', 'limits.fields (2)')
})

t.test('entities expand only up to bodyLimit and limits.depth', async (t) => {
  const app = await viewApp(t)
  const chain = (levels, copies, leaf) => {
    const entities = Array.from({ length: levels }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(copies)}">`)
    return `<!DOCTYPE a [<!ENTITY e0 "${leaf}">${entities.join('')}]>`
  }
  for (const root of ['<a>&e10;</a>', '<a b="&e10;"/>']) {
    refused(t, await post(app, '/view/xml', XML, chain(10, 10, 'lol') + root), 'BODY_LIMIT', 'bodyLimit (1048576 bytes)')
  }
  refused(t, await post(app, '/view/xml', XML, `${chain(300, 1, 'x')}<a>&e300;</a>`), 'BODY_LIMIT', 'limits.depth (256)')
  t.strictSame(await read(app, 'xml', XML, `${chain(30, 10, '')}<a>&e30;</a>`), { a: '' })
})

t.test('an integer\'s digits, a boundary and a part\'s headers are bounded', async (t) => {
  const app = await viewApp(t)
  refused(t, await post(app, '/view/json', JSON_TYPE, '9'.repeat(4097)), 'BODY_LIMIT', '4096 digits')
  refused(t, await post(app, '/view/form', MULTIPART + 'b'.repeat(256), 'x'), 'INVALID_BODY', '256 characters')
  refused(t, await post(app, '/view/form', MULTIPART, multipart([`name="${'a'.repeat(16384)}"`, ''])), 'BODY_LIMIT', '16384 bytes')
})
