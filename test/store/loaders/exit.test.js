import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import t from 'tap'
import { folder } from './helper.js'

const APP = fileURLToPath(new URL('exiting-app.js', import.meta.url))
const ENDINGS = {
  'app.close()': 'closed',
  'a broken template': 'FST_RENDER_COMPILE_FAILED',
  'a later plugin that throws': 'LATER_PLUGIN',
  'a port in use': 'EADDRINUSE'
}

for (const watch of [true, 'poll', 'render']) {
  for (const [ending, printed] of Object.entries(ENDINGS)) {
    t.test(`the process exits by itself after ${ending} (watch: ${watch})`, async (t) => {
      const root = folder(t, { 'a.txt': 'old', 'locales/en.yml': 'en:\n  hi: Hello' })
      const args = [APP, JSON.stringify({ root, watch, ending })]
      const output = await promisify(execFile)(process.execPath, args, { timeout: 25_000 })
      t.same(output, { stdout: `${printed}\n`, stderr: '' })
    })
  }
}
