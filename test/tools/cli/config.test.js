import { test } from 'tap'
import { folder } from '../../store/loaders/helper.js'
import { run, runAlone } from './command.js'

const CONFIG = 'render-request.config.mjs'
const giving = (site) => `export default { helpers: { site: '${site}' } }`
const NOT_USED = /^note: \.\/render-request\.config\.mjs was not used, .* add --config render-request\.config\.mjs\n/

test('the config file of the working folder is used if no folder is given', async (t) => {
  const cwd = folder(t, { [CONFIG]: giving('outer'), 'templates/a.txt': '<%= site %>' })
  t.strictSame(await runAlone(cwd, ['check']), { code: 0, stdout: 'Checked 1 template: no problems.\n', stderr: '' })
  t.strictSame(await runAlone(cwd, ['render', 'templates/a.txt']), { code: 0, stdout: 'outer', stderr: '' })
  t.strictSame(await runAlone(cwd, ['check', '.']), { code: 0, stdout: 'Checked 1 template: no problems.\n', stderr: '' })
  t.match(await runAlone(cwd, ['check', 'templates']), { code: 1, stderr: NOT_USED })
})

test('the config file of ./templates wins, and a line says so', async (t) => {
  const cwd = folder(t, { [CONFIG]: giving('outer'), [`templates/${CONFIG}`]: giving('inner'), 'templates/a.txt': '<%= site %>' })
  t.match(await runAlone(cwd, ['render', 'templates/a.txt']), { code: 0, stdout: 'inner', stderr: NOT_USED })
  t.strictSame(await runAlone(cwd, ['render', 'templates/a.txt', '--config', CONFIG]), { code: 0, stdout: 'outer', stderr: '' })
})

test('for a file outside ./templates, the note names the config file that is used', async (t) => {
  const cwd = folder(t, {
    [CONFIG]: giving('outer'),
    [`templates/${CONFIG}`]: giving('inner'),
    [`own/${CONFIG}`]: giving('own'),
    'own/a.txt': '<%= site %>',
    'other/a.txt': '<%= site %>'
  })
  t.match(await runAlone(cwd, ['render', 'other/a.txt']), { code: 0, stdout: 'inner', stderr: /there is templates.render/ })
  t.match(await runAlone(cwd, ['render', 'own/a.txt']), { code: 0, stdout: 'own', stderr: /there is own.render/ })
})

test('a config file that Node cannot import names the way out', async (t) => {
  // No version of Node strips an enum.
  const cwd = folder(t, { 'options.ts': 'enum A { b }\nexport default {}', 'templates/a.txt': '' })
  t.match(await run(cwd, ['check', '--config', 'options.ts']), { code: 2, stderr: /NODE_OPTIONS="--import tsx"/ })
})

test("check names --config for what may be an app's helper", async (t) => {
  const cwd = folder(t, { 'templates/a.txt': '<%= secrets.key %>', 'other/a.txt': '<% if ( %>', 'own.mjs': giving('') })
  t.match(await run(cwd, ['check']), { code: 1, stderr: /^note: .*helpers, add --config/ })
  t.equal((await run(cwd, ['check', '--config', 'own.mjs'])).stderr, '')
  t.equal((await run(cwd, ['check', 'other'])).stderr, '')
})
