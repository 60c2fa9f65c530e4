import t from 'tap'
import { binary, FORM, MULTIPART, multipart, post, read, refused, utf16be, utf16le, viewApp } from '../message/support.js'

const app = await viewApp(t)

t.test('text is decoded by its mark, else its charset, else as UTF-8', async (t) => {
  for (const [type, bytes, text] of [
    ['text/plain', 'é€\r\n', 'é€\r\n'],
    ['text/plain; charset=windows-1252', binary('\x80'), '€'],
    ['text/plain; charset=iso-8859-1', binary('\xe9\x80'), 'é€'],
    ['text/csv; charset=koi8-r', binary('\xc4\xc1'), 'да'],
    ['text/plain; charset=windows-1252', '\ufeff€', '€'],
    ['text/plain', '\ufeff\ufeffa', '\ufeffa'],
    ['text/plain', utf16le('\ufeffé😀'), 'é😀'],
    ['text/csv; charset=utf-8', utf16be('\ufeffé😀'), 'é😀']
  ]) t.equal(await read(app, 'body', type, bytes), text, type)
})

t.test('text that does not fit its encoding gives 400 and names it, and keeps its bytes', async (t) => {
  for (const [charset, bytes] of [['UTF-8', '\xc3'], ['us-ascii', '\xe9'], ['shift_jis', '\x83'], ['utf-16le', '\x00\xd8'], ['utf-16le', 'a']]) {
    const type = `text/csv; charset=${charset}`
    refused(t, await post(app, '/view/body', type, binary(bytes)), 'INVALID_BODY', `not valid ${charset}`)
    t.strictSame(await read(app, 'bytes', type, binary(bytes)), binary(bytes))
  }
})

t.test('an unknown charset gives 415 and names it', async (t) => {
  refused(t, await post(app, '/view/body', 'text/plain; charset=klingon', 'a'), 'UNSUPPORTED_CHARSET', 'klingon')
  refused(t, await post(app, '/view/body', 'text/plain', binary('\xff\xfe\0\0a\0\0\0')), 'UNSUPPORTED_CHARSET', 'UTF-32LE')
})

t.test('form has the first value of each name, and formAll every value', async (t) => {
  const sent = 'who=Zo%C3%AB+K&c=a&c=b'
  t.strictSame(await read(app, 'form', FORM, sent), { who: 'Zoë K', c: 'a' })
  t.strictSame(await read(app, 'formAll', FORM, sent), { who: ['Zoë K'], c: ['a', 'b'] })
})

t.test('an untidy form is read as a browser would read it', async (t) => {
  const sent = '&a&b=&=c&d=1=2&&e=100%&f=%zz%C3%A9é&g[h]=007&i=%2B'
  t.strictSame(await read(app, 'form', FORM, sent), { a: '', b: '', '': 'c', d: '1=2', e: '100%', f: '%zzéé', 'g[h]': '007', i: '+' })
})

t.test('a form is decoded by its mark, else its charset, else its _charset_ field', async (t) => {
  for (const [parameter, bytes, who] of [
    ['; charset=iso-8859-1', 'who=Zo%EB', 'Zoë'],
    ['; charset=iso-8859-1', binary('who=Zo\xeb'), 'Zoë'],
    ['; charset=iso-8859-1', 'who=%C3%AB\0', 'Ã«\0'],
    ['; charset=shift_jis', 'who=%83e', 'テ'],
    ['', '_charset_=windows-1252&who=%80', '€'],
    ['', '\ufeffwho=Zo%C3%AB', 'Zoë'],
    ['', utf16le('\ufeffwho=Zoë'), 'Zoë']
  ]) t.equal((await read(app, 'form', FORM + parameter, bytes)).who, who, parameter)
  refused(t, await post(app, '/view/form', FORM, 'who=Zo%EB'), 'INVALID_BODY', /not valid UTF-8/)
})

t.test('multipart gives every value, the exact file with its name, and the exact body', async (t) => {
  const bytes = binary('\xff\0\xfe')
  const sent = multipart(['name="size"', 'S'], ['name="size"', 'M'], ['name="cv"; filename="résumé.bin"\r\nContent-Type: Application/X-Thing; v=1', bytes])
  t.strictSame(await read(app, 'formAll', MULTIPART, sent), { size: ['S', 'M'] })
  t.strictSame(await read(app, 'files', MULTIPART, sent), [{ field: 'cv', filename: 'résumé.bin', type: 'application/x-thing', size: 3, bytes }])
  t.strictSame(await read(app, 'bytes', MULTIPART, sent), sent)
})

t.test('a multipart field is decoded by its mark, its charset, the form\'s, and its transfer encoding', async (t) => {
  const field = (headers, content) => [`name="a"${headers}`, content]
  for (const [type, ...parts] of [
    [MULTIPART, field('\r\nContent-Type: text/plain; charset=iso-8859-1', binary('\xe9'))],
    [MULTIPART, field('', binary('\xe9')), ['name="_charset_"', 'iso-8859-1']],
    [`${MULTIPART}; charset=iso-8859-1`, field('', binary('\xe9'))],
    [MULTIPART, field('', utf16le('\ufeffé'))],
    [MULTIPART, field('\r\nContent-Transfer-Encoding: base64', 'w6k=')],
    [MULTIPART, field('\r\nContent-Transfer-Encoding: quoted-printable', '=C3=\r\n=A9')]
  ]) t.equal((await read(app, 'form', type, multipart(...parts))).a, 'é')
  refused(t, await post(app, '/view/form', MULTIPART, multipart(field('', binary('\xe9')))), 'INVALID_BODY', /field "a" is not valid UTF-8/)
})

t.test('a file name is read as each kind of client writes it', async (t) => {
  for (const [parameters, filename] of [
    ['filename=plain.txt', 'plain.txt'],
    ['filename="a;b=c.txt"', 'a;b=c.txt'],
    ['filename="C:\\dir\\a.txt"', 'C:\\dir\\a.txt'],
    ['filename="a%22b%20.txt"', 'a"b%20.txt'],
    ['filename="a\\"b.txt"', 'a"b.txt'],
    ['filename="5" disk.txt"', '5" disk.txt'],
    ['filename="e.txt"; filename*=UTF-8\'\'%E2%82%AC.txt', '€.txt']
  ]) t.equal((await read(app, 'files', MULTIPART, multipart([`name=f; ${parameters}`, 'x'])))[0].filename, filename)
})

t.test('an unused file input is no file, and an empty file is one', async (t) => {
  const sent = multipart(['name="a"; filename=""\r\nContent-Type: application/octet-stream', ''], ['name="b"; filename="empty"', ''])
  t.strictSame((await read(app, 'files', MULTIPART, sent)).map(({ field, size }) => [field, size]), [['b', 0]])
})

t.test('a preamble, a byte-order mark or the boundary within a longer line loses nothing', async (t) => {
  const sent = multipart(['name="a"', '1--b\r\n--bb\r\n'], ['name="c"', '2'])
  for (const before of ['', 'preamble\r\n', '\ufeff']) {
    t.strictSame(await read(app, 'form', MULTIPART, `${before}${sent}epilogue`), { a: '1--b\r\n--bb\r\n', c: '2' })
  }
})

t.test('a malformed multipart body gives 400 with the cause, never a part less', async (t) => {
  const sent = multipart(['name="a"', '1'], ['name="c"', '2']).toString()
  for (const [type, body, message] of [
    ['multipart/form-data', sent, /no boundary/],
    [MULTIPART, sent.slice(0, -7), /ends before its closing boundary/],
    [MULTIPART, sent.replaceAll('\r', ''), /CRLF/],
    [MULTIPART, `\n${sent}`, /CRLF/],
    [MULTIPART, ` ${sent}`, /line of its own/],
    [MULTIPART, sent.replace('1\r', '1'), /CRLF/],
    [MULTIPART, sent.replace('\r', ''), /CRLF/],
    [MULTIPART, sent.replace('name="a"', 'x=y'), /no name/],
    [MULTIPART, multipart(['name="a"\r\nContent-Transfer-Encoding: base64', '!!']), /Content-Transfer-Encoding "base64"/]
  ]) refused(t, await post(app, '/view/form', type, body), 'INVALID_BODY', message)
})

t.test('query() and form() give the first value, among few fields or many', async (t) => {
  await app.templates.update('first', ['query', 'form'].map((read) => `<%= ['a', 0, 'é', undefined, 'constructor'].map((name) => ${read}(name)) %>`).join(''))
  for (const count of [0, 7, 8, 9, 100]) {
    const fields = `${'x=a&'.repeat(count)}=e&a=1&a=2&0=z&%C3%A9=b+c`
    t.equal((await post(app, `/render/first?${fields}`, FORM, fields)).body, '["1","z","b c","",""]'.repeat(2), `${count} more`)
  }
})
