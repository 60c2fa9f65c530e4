// The manual's lines for Neovim, in a real Neovim.
import { execFile, spawnSync } from 'node:child_process'
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { test } from 'tap'
import { read } from '../docs/pages.js'
import { BIN } from '../tools/cli/command.js'
import { createShop, PAGE } from './shop.js'

const skip = spawnSync('nvim', ['--version']).status !== 0 && 'needs nvim'

test('a typo is fixed, a field completes in a loop, and a partial opens', { skip, timeout: 200_000 }, async (t) => {
  const root = createShop(t, { 'init.lua': /```lua\n([^]*?)```/.exec(read('docs/guides/editors.md'))[1] })
  mkdirSync(join(root, 'node_modules/.bin'))
  symlinkSync(BIN, join(root, 'node_modules/.bin/fastify-render-request'))

  const steps = fileURLToPath(new URL('neovim-steps.lua', import.meta.url))
  const args = ['--headless', '-n', '-i', 'NONE', '-u', 'init.lua', PAGE, '-c', `luafile ${steps}`]
  const env = { PATH: process.env.PATH, HOME: root }
  const { stdout } = await promisify(execFile)('nvim', args, { cwd: root, env, timeout: 120_000 })
  t.strictSame(JSON.parse(stdout), {
    message: '"uper" is not a helper, a variable or a global. Did you mean "upper"?',
    fixed: '<h1>😀 <%= upper(order.customer.name) %></h1>',
    fields: ['price', 'quantity', 'sku', 'title'],
    opened: 'footer.html.eta'
  })
})
