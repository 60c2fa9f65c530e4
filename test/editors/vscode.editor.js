// The packed extension in a real VS Code, through code-server. CODE_SERVER names the folder that install-code-server.sh made.
// Run it on Node 24, as code-server needs. With SCREENSHOTS, it saves a picture of each step in that folder.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { launch } from '../browser/chromium.js'
import { eventually } from '../helper.js'
import { folder } from '../store/loaders/helper.js'
import { PROJECT } from '../tools/cli/command.js'
import { createShop, PAGE, SOURCE } from './shop.js'

const { CODE_SERVER, SCREENSHOTS } = process.env
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'editor.fontSize': 15,
  'security.workspace.trust.startupPrompt': 'never'
}

async function startVsCode (t, root, ...flags) {
  const home = folder(t, { 'data/User/settings.json': JSON.stringify(SETTINGS) })
  const node = process.execPath
  const common = [
    join(CODE_SERVER, 'node_modules/code-server'), '--user-data-dir', join(home, 'data'), '--extensions-dir', join(home, 'extensions')
  ]
  const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: '{}' }
  execFileSync(node, [...common, '--install-extension', join(PROJECT, 'editors/vscode/fastify-render-request.vsix')], { env, stdio: 'pipe' })

  const quiet = ['--auth', 'none', '--disable-telemetry', '--disable-update-check', '--bind-addr', '127.0.0.1:0']
  const server = spawn(node, [...common, ...quiet, ...flags], { env, detached: true, stdio: ['ignore', 'pipe', 'ignore'] })
  t.teardown(async () => {
    process.kill(-server.pid, 'SIGKILL')
    await once(server, 'exit')
  })
  let printed = ''
  server.stdout.on('data', (text) => { printed += text })
  const [origin] = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(printed))

  const { page } = await (await launch(t, origin))(t, { viewport: { width: 1000, height: 480 } })
  page.setDefaultTimeout(60_000)
  const payload = JSON.stringify([['openFile', `vscode-remote://${new URL(origin).host}${join(root, PAGE)}`]])
  await page.goto(`/?${new URLSearchParams({ folder: root, payload })}`)
  await page.locator('.statusbar').getByText('HTML (Eta)').waitFor()
  return page
}

const skip = CODE_SERVER === undefined && 'needs CODE_SERVER'
t.setTimeout(400_000)

t.test('a typo is fixed, a field completes in a loop, and a partial opens', { skip, timeout: 200_000 }, async (t) => {
  const root = createShop(t)
  const page = await startVsCode(t, root, '--disable-workspace-trust')
  const { keyboard } = page
  const shoot = async (name) => SCREENSHOTS && await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) })
  const squiggles = page.locator('.squiggly-error')
  async function goTo (line, column) {
    await keyboard.press('Control+Home')
    for (let i = 1; i < line; i++) await keyboard.press('ArrowDown')
    for (let i = 1; i < column; i++) await keyboard.press('ArrowRight')
  }
  await page.locator('.view-line').getByText('Thank').click()

  await goTo(7, 22)
  await keyboard.press('Backspace')
  await squiggles.waitFor()
  // VS Code drops the request for this menu if the diagnostics change meanwhile.
  await eventually(async () => {
    if (await page.getByText('Change to "upper"').isVisible()) return true
    await keyboard.press('Control+.')
    await page.getByText('Change to "upper"').waitFor({ timeout: 2000 }).catch(() => {})
  })
  await shoot('quick-fix')
  await keyboard.press('Enter')
  await squiggles.waitFor({ state: 'detached' })

  await goTo(7, 42)
  await keyboard.press('Backspace')
  await squiggles.waitFor()
  await keyboard.press('Control+z')
  await squiggles.waitFor({ state: 'detached' })
  await goTo(10, 47)
  await keyboard.type(' <%= line.')
  await page.locator('.suggest-widget').getByText('price').waitFor()
  await shoot('completion')
  await page.locator('.suggest-widget').getByText('price').click()
  await keyboard.type(' %>')
  await keyboard.press('Control+s')
  const expected = SOURCE.replace('%></li>', '%> <%= line.price %></li>')
  t.ok(await eventually(() => readFileSync(join(root, PAGE), 'utf8') === expected, 'the saved file'))

  await goTo(13, 17)
  await keyboard.press('F12')
  await page.locator('.view-line').getByText('The shop').waitFor()
  await shoot('definition')
})

t.test('in an untrusted workspace it highlights, and runs the config only once that is trusted', { skip, timeout: 200_000 }, async (t) => {
  const config = "import fs from 'node:fs'; fs.writeFileSync(new URL('ran', import.meta.url), ''); export default {}"
  const root = createShop(t, { 'render-request.config.mjs': config })
  const page = await startVsCode(t, root)
  await page.locator('.statusbar').getByText('Restricted Mode').click()
  const trust = page.getByRole('button', { name: /^Trust/ }).first()
  await trust.waitFor()
  // Nothing tells that a server has not started. One that did would have run the config within this time.
  await page.waitForTimeout(5000)
  t.notOk(existsSync(join(root, 'ran')))
  await trust.click()
  t.ok(await eventually(() => existsSync(join(root, 'ran')), 'the config', 60_000))
})
