import { test } from 'tap'
import { folder } from '../../store/loaders/helper.js'
import { run } from './command.js'

const FILES = {
  'app/render-request.config.mjs': "export default { helpers: { mine () {} }, i18n: { root: './locales', defaultLocale: 'en' } }",
  'app/locales/en.yaml': 'en:\n  a: A',
  'app/views/mail/good.html.eta': "<%~ include('card') %><%= mine(T('a')) %>",
  'app/views/card.html.eta': '<%= uper(1) %>',
  'loose/note.html.eta': '{{ it.a }}',
  'loose/broken.txt.eta': '<% if ( %>',
  'loose/notes.doc': ''
}

test('check takes single files, each with its own folder and config', async (t) => {
  const cwd = folder(t, FILES)
  const check = (...args) => run(cwd, ['check', ...args])
  t.match(await check('app/views/mail/good.html.eta'), { code: 0, stdout: 'Checked 1 template: no problems.\n' })
  t.match(await check('loose/note.html.eta'), { code: 0, stdout: '1 note' })
  t.match(await check('loose/note.html.eta', '--fail-on', 'note'), { code: 1 })
  t.match(await check('app/views/card.html.eta', 'loose/broken.txt.eta', 'loose/note.html.eta'), {
    code: 1, stdout: /card\.html\.eta:1: "uper"[^]*broken\.txt\.eta:1[^]*Checked 3 templates: 2 errors, 1 note/
  })
  t.match(await check('loose/notes.doc'), { code: 2, stderr: 'is not a template' })
  t.match(await check('loose/note.html.eta', 'loose/none.eta'), { code: 2, stderr: 'does not exist' })
})
