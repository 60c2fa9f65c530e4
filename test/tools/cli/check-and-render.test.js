import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'tap'
import { folder } from '../../store/loaders/helper.js'
import { PROJECT, run } from './command.js'

const MISTAKES = {
  'templates/render-request.config.mjs': "export default { i18n: { defaultLocale: 'en' } }",
  'templates/name.txt': 'Hello\n<%= uper(it.name) %>',
  'templates/field.txt': '<%= request.jsno %>',
  'templates/include.txt': '<%~ include("./nmae") %>',
  'templates/key.txt': '<%= T("bye") %>',
  'templates/shape.json': '{\n  "a" 1\n}',
  'templates/shape.xml': '<a>\n<b></a>',
  'templates/meta.txt': '---\nstauts: 404\n---\n',
  'templates/ejs.html': '<%- it.html %>',
  'templates/type.txt': '---\ntype: application/x-www-form-urlencoded\n---\na=<%= it.a %>',
  'templates/xpath.txt': '<%= xpath(request.xml, query("p")) %>',
  'templates/route.txt': '---\nroute: /a\n---\n',
  'templates/syntax.txt': '\n\n<% if ( %>'
}

test('check reports each kind of finding with its file and line', async (t) => {
  const cwd = folder(t, MISTAKES)
  const { code, stdout } = await run(cwd, ['check'])
  t.equal(code, 1)
  t.strictSame(stdout.match(/^templates\/\S+/gm).map((place) => place.slice(10, -1)), [
    'ejs.html:1', 'field.txt:1', 'include.txt:1', 'key.txt:1', 'meta.txt:2', 'name.txt:2', 'route.txt:2', 'shape.json:2', 'shape.xml:2', 'syntax.txt:3', 'type.txt:2', 'xpath.txt:1'
  ])
  t.match(stdout, 'templates/name.txt:2: "uper" is not a helper, a variable or a global. Did you mean "upper"?\n    1 | Hello\n>   2 | <%= uper(it.name) %>\n      |     ^^^^\n')
  t.match(stdout, /\nChecked 12 templates: 12 errors\.\n$/)
  t.notMatch(stdout, '\x1b', 'a pipe gets no colour')

  const listed = JSON.parse((await run(cwd, ['check', 'templates', '--json', '--no-strict'])).stdout)
  t.match(listed[0], { severity: 'warning', rule: 'ejs-tag', template: 'ejs.html', path: join(cwd, 'templates/ejs.html'), line: 1, message: /^"<%-"/, excerpt: /it\.html/ })
  t.strictSame(listed.filter(({ severity }) => severity === 'error').map(({ template }) => template), ['route.txt', 'syntax.txt'])
})

test("check passes the example's folders and the benchmark's", async (t) => {
  const folders = ['example/templates', 'example/mocks', 'benchmarks/http/templates/plugin', 'benchmarks/http/templates/routes']
  for (const path of folders) t.match(await run(PROJECT, ['check', path, '--strict-all']), { code: 0, stdout: /^Checked \d+ templates: no problems\.\n$/ }, path)
})

test('a config file gives the options, and a finding is a warning with --no-strict', async (t) => {
  const cwd = folder(t, { 'views/a.txt': '<%= site %>', 'own.mjs': "export default { root: './views', helpers: { site: 'Shop' }, layouts: ['gone'] }; setInterval(() => {}, 1000)" })
  t.match(await run(cwd, ['check', '--config', 'own.mjs']), { code: 0, stdout: /^warning: The layout "gone".*\nChecked 1 template: 1 warning\.\n$/ })
  t.match(await run(cwd, ['check', 'views', '--no-strict']), { code: 0, stdout: /^views\/a\.txt:1: warning: "site"/ })
  t.strictSame(await run(cwd, ['render', 'views/a.txt', '--config=own.mjs']), { code: 0, stdout: 'Shop', stderr: '' })
})

test("--from-eta lists the tags whose output can differ from Eta's, with the way to keep it", async (t) => {
  const source = ['<img src="/static/<%= it.img %>">', '<a href="?q=<%= it.q %>">', '<p style="<%= it.style %>">', '<script>f(<%= it.n %>)</script>', '<style><%= it.css %></style>',
    '<a href="<%= it.url %>" title="<%= it.t %>" style="color: <%= it.c %>"><img src="/<%= urlPath(it.img) %>">']
  const { code, stdout } = await run(folder(t, { 'templates/a.eta': source.join('\n') }), ['check', '--from-eta'])
  t.equal(code, 0)
  t.match(stdout.match(/^templates.*/gm), [/a\.eta:1: note: .*urlPath/, /:2: .*URLSearchParams/, /:3: .*Pass an object/, /:4: .*JSON/, /:5: .*<%~/])
  t.match(stdout, /5 notes\.\n$/)
})

test("render takes curl's flags, and sends the bytes as they are", async (t) => {
  const cwd = folder(t, {
    'echo.txt': '<%= request.method %> <%= request.url %> <%= header("content-type") %> <%= header("x-a") %> <%= base64Encode(request.bytes) %> <%= it %>',
    'body.json': '[1]\r\n',
    'body.XML': Buffer.from([0xe9]),
    'it.json': '\ufeff{"id": 9007199254740993}'
  })
  const cases = [
    [[], 'GET /    {}'],
    [['-XPUT', '--url', '/a?b', '-H', 'X-A: 1', '-H', 'x-a:2', '--data', 'it.json'], 'PUT /a?b  1, 2  {"id":9007199254740993}'],
    [['-d', 'a=1', '-d', 'b'], `POST / application/x-www-form-urlencoded  ${btoa('a=1&b')} {}`],
    [['-d', '@body.json'], `POST / application/json  ${btoa('[1]\r\n')} {}`],
    [['-d', '@body.XML'], 'POST / application/xml  6Q== {}'],
    [['-d', '@-', '-H', 'Content-Type: text/csv'], `POST / text/csv  ${btoa('in\n')} {}`]
  ]
  for (const [args, stdout] of cases) t.strictSame(await run(cwd, ['render', 'echo.txt', ...args], 'in\n'), { code: 0, stdout, stderr: '' }, args.join(' '))
})

test('render finds partials and route parameters, and minds only the templates that it needs', async (t) => {
  const cwd = folder(t, {
    'templates/users/show.json': '---\nroute: GET /users/:id\nstatus: 201\n---\n{"id": <%~ include("id") %>}',
    'templates/id.json': '<%= request.params.id %>',
    'templates/ping.txt': '---\nroute: POST /ping\n---\n<%= request.method %> <%= request.path %>',
    'templates/broken.txt': '<% if ( %>',
    'templates/page.txt': '<%~ include("broken") %>'
  })
  const stdout = 'HTTP/1.1 201 Created\ncontent-type: application/json; charset=utf-8\n\n{"id": "7"}'
  for (const more of [[], ['--root', 'templates']]) t.strictSame(await run(cwd, ['render', 'templates/users/show.json', '-i', '--url', '/users/7', ...more]), { code: 0, stdout, stderr: '' })
  t.equal((await run(cwd, ['render', 'templates/ping.txt'])).stdout, 'POST /ping')
  t.match(await run(cwd, ['render', 'templates/page.txt']), { code: 1, stdout: /^$/, stderr: /^templates\/broken\.txt:1: / })
  t.match(await run(cwd, ['render', 'templates/users/show.json']), { code: 2, stderr: /give --url/ })
  t.match(await run(cwd, ['render', 'templates/users/show.json', '--url', '/user/7']), { code: 2, stderr: /does not match/ })
})

test('render is strict unless told otherwise', async (t) => {
  const cwd = folder(t, { 'a.txt': 'a\n<%= it.titel %>' })
  t.match(await run(cwd, ['render', 'a.txt']), { code: 1, stderr: /^a\.txt:2: "it\.titel" is undefined.*\n.*\n> +2 \| <%= it\.titel %>/ })
  t.strictSame(await run(cwd, ['render', 'a.txt', '--no-strict']), { code: 0, stdout: 'a\n', stderr: '' })
})

test('bad input gives one clear line and its exit code', async (t) => {
  const cwd = folder(t, {
    'a.txt': '<%= request.json.a %>', 'latin.txt': Buffer.from([0xe9]), 'bad.json': '{\n"a": }', 'list.json': '[]', 'empty/.keep': '', 'throws.mjs': 'throw new Error("no\\nmore")', 'none.mjs': '', 'typo.mjs': 'export default { roots: 1 }'
  })
  const cases = [
    ['check', 2, /folder "\.\/templates" does not exist/], ['types a.txt', 2, /not a folder/], ['check a b', 2, /one argument too many/], ['check empty', 1, /holds no templates/],
    ['chek', 2, /Did you mean "check"/], ['build', 2, /The commands are/], ['check --jsno', 2, /Did you mean "--json"/], ['check -z', 2, /unknown option -z/], ['check --config', 2, /needs a value/], ['check --json=1', 2, /takes no value/],
    ['check . --config gone.mjs', 2, /config file "gone\.mjs" does not exist/], ['check . --config throws.mjs', 2, /cannot be loaded: no$/m], ['check . --config none.mjs', 2, /default export/], ['check . --config typo.mjs', 2, /unknown option "roots"/],
    ['render', 2, /needs a template file/], ['render gone.txt', 2, /does not exist/], ['render a.txt -d @gone', 2, /does not exist/], ['render a.txt -H nonsense', 2, /Name: value/], ['render a.txt --data {}', 2, /use -d/],
    ['render latin.txt', 1, /not valid UTF-8/], ['render a.txt -d @bad.json', 1, /not valid JSON.*\(400\)/], ['render a.txt -d a=1', 1, /reads JSON.*\(415\)/], ['render a.txt --data list.json', 1, /not an object/],
    ['serve gone', 2, /does not exist/], ['serve empty --port http', 2, /port must be a number/]
  ]
  for (const [line, expected, message] of cases) {
    const { code, stdout, stderr } = await run(cwd, line.split(' '))
    const [first, ...rest] = (stderr || stdout.replace(/^Checked.*\n/m, '')).split('\n')
    t.strictSame([code, rest], [expected, ['']], line)
    t.match(first, message)
  }
})

test('--help and --version', async (t) => {
  const { version } = JSON.parse(readFileSync(join(PROJECT, 'package.json')))
  for (const args of [['--version'], ['check', '-v']]) t.strictSame(await run(PROJECT, args), { code: 0, stdout: `${version}\n`, stderr: '' })
  t.match(await run(PROJECT, ['--help']), { code: 0, stdout: /check \[DIR\][^]*render FILE[^]*serve \[DIR\][^]*types \[DIR\]/ })
  t.match(await run(PROJECT, ['render', '-h']), { code: 0, stdout: /--url URL[^]*--config FILE/ })
  t.match(await run(PROJECT, []), { code: 2, stderr: /^Usage/ })
})

test('render matches a route by the path of any URL, as the view reads it', async (t) => {
  const cwd = folder(t, { 'templates/home.txt': '---\nroute: GET /\n---\n<%= request.path %> <%= query("next") %>' })
  for (const url of ['http://localhost?next=/a', 'HTTP://localhost/?next=/a#top', '?next=/a']) {
    t.strictSame(await run(cwd, ['render', 'templates/home.txt', '--url', url]), { code: 0, stdout: '/ /a', stderr: '' }, url)
  }
})

test('check shows a note with its range, and fails for it only under --fail-on note', async (t) => {
  const cwd = folder(t, { 'templates/page.eta': '<b>a</b>' })
  t.match(await run(cwd, ['check', '--strict-all']), { code: 0, stdout: /page\.eta:1: note: it holds HTML[^]*\| {5}\^{4}\n[^]*1 note/ })
  const { code, stdout } = await run(cwd, ['check', '--fail-on', 'note', '--json'])
  t.match([code, JSON.parse(stdout)], [1, [{ rule: 'no-format', line: 1, column: 5, endLine: 1, endColumn: 9 }]])
  t.match(await run(cwd, ['check', '--fail-on', 'warning']), { code: 2, stderr: /--fail-on takes "note"/ })
})
