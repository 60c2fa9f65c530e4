// The extension's grammar, in VS Code's own tokenizer and over the grammars that VS Code has for HTML, JSON and XML.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { test } from 'tap'
import oniguruma from 'vscode-oniguruma'
import textmate from 'vscode-textmate'

const require = createRequire(import.meta.url)
const extension = new URL('../../editors/vscode/', import.meta.url)
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'))

const { grammars } = readJson(new URL('package.json', extension)).contributes
const all = [
  ...grammars.map(({ path }) => readJson(new URL(path, extension))),
  ...['html', 'html-derivative', 'json', 'xml', 'javascript', 'css'].map((name) => require(`tm-grammars/grammars/${name}.json`))
]
await oniguruma.loadWASM(readFileSync(require.resolve('vscode-oniguruma/release/onig.wasm')))
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => all.find(({ scopeName }) => scopeName === scope)
})

/** Gives the scopes of the last token that has this text, as one string. */
async function tokenize (language, source) {
  const grammar = await registry.loadGrammar(grammars.find((each) => each.language === language).scopeName)
  const scopes = new Map()
  let state = textmate.INITIAL
  for (const line of source.split('\n')) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state)
    for (const token of tokens) scopes.set(line.slice(token.startIndex, token.endIndex).trim(), token.scopes.join(' '))
    state = ruleStack
  }
  return (text) => scopes.get(text)
}

test('a tag is code wherever it stands, and the format goes on after it', async (t) => {
  for (const [language, source, after, scope] of [
    ['eta-html', '<a href="/<%= upper(it.a) %>"><b>', 'b', 'entity.name.tag.html'],
    ['eta-html', '<a <%= upper(it.a) %> id="1">', 'id', 'attribute-name'],
    ['eta-html', '<script>go(<%= upper(it.a) %>)</script><b>', 'b', 'entity.name.tag.html'],
    ['eta-html', '<% if (upper(it.a)) { -%>\n<b>\n<% } %>', 'b', 'entity.name.tag.html'],
    ['eta-json', '{"a": "x<%= upper(it.a) %>", "b": <%= 1 %>, "c": 2}', 'c', 'property-name.json'],
    ['eta-json', '[<% for (const a of upper(it.a)) { %>{"b": 1},<% } %>]', 'b', 'property-name.json'],
    ['eta-xml', '<a c="<%= 1 %>"><%~ upper(it.a) %><b/></a>', 'b', 'entity.name.tag'],
    ['eta', '<%_ upper(it.a) _%> plain', 'plain', /^text\.eta$/]
  ]) {
    const scopesOf = await tokenize(language, source)
    t.match(scopesOf('upper'), /meta\.embedded\.eta.*entity\.name\.function/, source)
    t.match(scopesOf('it'), 'variable.language', source)
    t.match(scopesOf(after), scope, source)
    t.notMatch(scopesOf(after), 'meta.embedded.eta', source)
  }
})

test('a tag ends where the parser ends it', async (t) => {
  for (const code of ["'%>'", '"a\\"%>"', '`\n%>`', '/* %> */ 1', "1 // it's", "a.split(/'/)", 'a / b']) {
    const scopesOf = await tokenize('eta-html', `<%= ${code} + 7 %><b>`)
    t.match(scopesOf('b'), /^text\.eta\.html meta\.tag/, code)
    if (!code.includes('//')) t.match(scopesOf('7'), 'constant.numeric.js', code)
  }
})

test('only the top of a file is front matter', async (t) => {
  const scopesOf = await tokenize('eta-json', '---\nroute: GET /a # note\n---\n{"b": 1}\n---\nlater: 1')
  t.match([scopesOf('route'), scopesOf('# note'), scopesOf('b')], [/entity\.name\.tag\.yaml/, /comment/, /property-name\.json/])
  t.notMatch(String(scopesOf('later')), 'frontmatter')
})
