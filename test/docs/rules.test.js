// Runs the wrong and the right example of each rule through `check`.
import { test } from 'tap'
import { RULE_NAMES } from '../../dist/lib/template/findings/rules/index.js'
import { run } from '../tools/cli/command.js'
import { check, project } from '../tools/typecheck/project.js'
import { RULES_PAGE, sectionsOf } from './pages.js'

const sections = sectionsOf(RULES_PAGE)
const others = Object.fromEntries([...sections.get('The other files').matchAll(/^`(.+)`:\n\n```\w+\n([^]*?)^```$/gm)].map((match) => match.slice(1)))
const rules = ['error', 'warning', 'note'].flatMap((severity) => {
  const title = `${severity[0].toUpperCase()}${severity.slice(1)}s`
  return sections.get(title).split(/^### /m).slice(1).map((text) => {
    const [wrong, right] = [...text.matchAll(/^```eta\n([^]*?)^```$/gm)].map(([, source]) => source)
    return { name: text.split('\n', 1)[0], severity, ending: /^Wrong, in a `(.*)` file/m.exec(text)[1], wrong, right }
  })
})

function projectWith (t, example) {
  return project(t, { ...others, ...Object.fromEntries(rules.map((rule) => [`templates/${rule.name}${rule.ending}`, rule[example]])) })
}

test('every rule is on the page', async (t) => {
  t.strictSame(rules.map(({ name }) => name).sort(), RULE_NAMES.toSorted())
})

test('each wrong example has the finding of its rule, with that severity, and no other', async (t) => {
  const { problems } = await check(projectWith(t, 'wrong'))
  for (const { name, severity } of rules) {
    const own = problems.filter(({ template }) => template.split('.')[0] === name)
    t.strictSame([...new Set(own.map((problem) => `${problem.severity} ${problem.rule}`))], [`${severity} ${name}`], name)
  }
})

test('no right example has a finding', async (t) => {
  t.strictSame((await check(projectWith(t, 'right'))).lines, [])
})

test("check leads to a finding's rule", async (t) => {
  const { stdout } = await run(project(t, { 'templates/a.txt.eta': '<%= uper(1) %>' }), ['check'])
  t.match(stdout, `${RULES_PAGE}#unknown-name\n`)
})
