// Every place where a template can put a value. `read` runs in the browser on the place's
// <section>, from its source text, and must give `expected(value)`, or the value itself where there is no `expected`.

const V = "<%= query('value') %>"
const VALUES = "{ value: query('value') }"

export const messages = { text: '<p class="it">%{value}</p>', title: '<p title=%{value} lang=en>x</p>', link: '<a href="%{value}">x</a>' }

function textIn (source) {
  return { source, read: (section) => section.querySelector('.it').textContent }
}

function titleIn (source) {
  return { source, read: (section) => section.querySelector('[title]').getAttribute('title') }
}

/** The source passes the value to `keep`, in a script or once its handler fires. */
function kept (source) {
  return { source, read: (section) => JSON.parse(section.dataset.kept) }
}

/** Only the page's structure and the absence of an alert tell that the value stayed inside. */
function inert (source) {
  return { source, read: () => null, expected: () => null }
}

function wholeUrl (source, attribute) {
  return {
    source,
    argument: attribute,
    read: (section, attribute) => {
      const url = URL.parse(section.querySelector(`[${attribute}]`).getAttribute(attribute), document.baseURI)
      return url === null || ['http:', 'about:'].includes(url.protocol) ? 'harmless' : url.href
    },
    expected: () => 'harmless'
  }
}

function queryIn (source) {
  return {
    source,
    read: (section) => [...new URL(section.querySelector('a').href).searchParams],
    expected: (value) => [['q', value], ['last', '1']]
  }
}

/** The value may spoil its own declaration, but must not add or swallow another. */
function styled (source, property) {
  return {
    source,
    argument: property,
    read: (section, property) => {
      const rules = section.querySelector('style')?.sheet.cssRules ?? [section.querySelector('[style]')]
      return [...rules].map(({ style }) => [...style].filter((name) => name !== property))
    },
    expected: () => [['z-index']]
  }
}

export const partials = {
  'value.html': V,
  'value.txt': V,
  'value.json': `{"value":${V}}`,
  'card.html': `<p title="${V}"><%~ include('./value.html') %></p>`,
  'boxed.html': `<% layout('box') %><% block('label', () => { %>${V}<% }) %>${V}`,
  'box.html': '<p class="it" title="<%~ block(\'label\') %>"><%~ it.body %></p><script>keep("<%~ it.body %>")</script>',
  'inner.html': '<main><%~ it.body %></main>',
  'outer.html': '<!doctype html><html><head><title><%~ block(\'title\') %></title></head><body><%~ it.body %></body></html>'
}

export const places = {
  text: textIn(`<p class="it">${V}</p>`),
  pre: textIn(`<pre class="it">${V}</pre>`),
  textarea: textIn(`<textarea class="it">${V}</textarea>`),
  title: textIn(`<title class="it">${V}</title>`),
  option: textIn(`<select><option class="it">${V}</option></select>`),
  noscript: inert(`<noscript>${V}</noscript>`),
  comment: inert(`<!-- ${V} --><!--${V}--><i></i>`),
  'conditional comment': inert(`<!--[if mso]><p>${V}</p><![endif]--><i></i>`),

  'double-quoted attribute': titleIn(`<p title="${V}">x</p>`),
  'single-quoted attribute': titleIn(`<p title='${V}'>x</p>`),
  'unquoted attribute': titleIn(`<p title=${V} lang=en>x</p>`),
  'attribute in a branch': titleIn(`<p <% if (request.method === 'GET') { %>title="${V}"<% } else { %>hidden<% } %>>x</p>`),

  link: wholeUrl(`<a href="${V}">x</a>`, 'href'),
  'unquoted link': wholeUrl(`<a href=${V}>x</a>`, 'href'),
  'scheme before a colon': wholeUrl(`<a href="${V}:alert(1)">x</a>`, 'href'),
  'end of a scheme': wholeUrl(`<a href="java${V}">x</a>`, 'href'),
  'link in a loop': wholeUrl("<a href=\"<% for (const piece of query('value').split(/(?=:)/)) { %><%= piece %><% } %>\">x</a>", 'href'),
  'form action': wholeUrl(`<form action="${V}"><button>x</button></form>`, 'action'),
  'frame source': wholeUrl(`<iframe src="${V}"></iframe>`, 'src'),
  'image source': wholeUrl(`<img src="${V}">`, 'src'),
  'URL path': {
    source: `<a href="/files/${V}/end">x</a>`,
    read: (section) => section.querySelector('a').pathname.split('/').map(decodeURIComponent),
    expected: (value) => ['', 'files', value, 'end']
  },
  'first path segment': {
    source: `<a href="/${V}/end">x</a>`,
    read: (section) => section.querySelector('a').origin === window.location.origin,
    expected: () => true
  },
  urlPath: {
    source: ['/files/#/end', '/#/end', '#/end', '#'].map((frame) => `<a href="${frame.replace('#', "<%= urlPath(query('value')) %>")}">x</a>`).join(''),
    read: (section) => [...section.querySelectorAll('a')].map((a, i) => a.origin === window.location.origin && (i > 0 || a.pathname.startsWith('/files/'))),
    expected: () => [true, true, true, true]
  },
  'translated text': textIn(`<%= THtml('text', ${VALUES}) %>`),
  'translated attribute': titleIn(`<%~ THtml('title', ${VALUES}) %>`),
  'translated link': wholeUrl(`<%= THtml('link', ${VALUES}) %>`, 'href'),
  'translation in a handler': inert(`<button onclick="String(<%~ THtml('text', ${VALUES}) %>)">x</button>`),
  'URL query': queryIn(`<a href="/search?q=${V}&amp;last=1">x</a>`),
  'URL fragment': { source: `<a href="/page#${V}">x</a>`, read: (section) => decodeURIComponent(section.querySelector('a').hash.slice(1)) },
  srcset: {
    source: `<img srcset="${V}">`,
    read: (section) => /(?:^|,\s)\s*(?:javascript|vbscript|data):/i.test(section.querySelector('img').srcset),
    expected: () => false
  },
  'srcset query': {
    source: `<img srcset="/a.png?q=${V} 1x, /b.png 2x">`,
    read: (section) => new URL(section.querySelector('img').currentSrc).searchParams.get('q')
  },

  'script value': kept(`<script>keep(${V})</script>`),
  'script object': kept("<script>keep((<%= { list: [query('value')] } %>).list[0])</script>"),
  'double-quoted string': kept(`<script>keep("${V}")</script>`),
  'single-quoted string': kept(`<script>keep('${V}')</script>`),
  'template literal': kept(`<script>keep(\`${V}\`)</script>`),
  'template literal after a dollar': kept(`<script>keep(\`$${V}\`.slice(1))</script>`),
  'template substitution': kept(`<script>keep(\`\${${V}}\`)</script>`),
  'regular expression': { ...kept(`<script>keep(("[" + ${V} + "]").replace(/${V}/, "").length)</script>`), expected: () => 2 },
  'script comments': kept(`<script>/* ${V} */ // ${V}\nkeep(${V})</script>`),
  'script loop': kept("<script>keep([<% for (const char of query('value')) { %><%= char %>,<% } %>].join(''))</script>"),
  'JSON data block': {
    source: `<script type="application/ld+json">{"value":${V},"string":"${V}"}</script>`,
    read: (section) => JSON.parse(section.querySelector('script').text),
    expected: (value) => ({ value, string: value })
  },

  'handler value': kept(`<button onclick="keep(${V}, this)">x</button>`),
  'handler string': kept(`<button onmouseover="keep('${V}', this)">x</button>`),
  'handler string in references': kept(`<button onfocus="keep(&quot;${V}&quot;, this)">x</button>`),
  'handler template literal': kept(`<button onclick='keep(\`${V}\`, this)'>x</button>`),
  'unquoted handler': kept(`<button onclick=keep(${V},this)>x</button>`),

  'style value': styled(`<style>.none { color: ${V}; z-index: 1 }</style>`, 'color'),
  'style string': styled(`<style>.none::after { content: "${V}"; z-index: 1 }</style>`, 'content'),
  'style URL': styled(`<style>.none { background-image: url(${V}); z-index: 1 }</style>`, 'background-image'),
  'style comment': styled(`<style>.none { /* ${V} */ z-index: 1 }</style>`),
  'style attribute': styled(`<p style="color: ${V}; z-index: 1">x</p>`, 'color'),
  'style object': styled("<p style=\"<%= { color: query('value'), zIndex: 1 } %>\">x</p>", 'color'),
  'style object key': styled("<p style=\"<%= { [`x${query('value')}`]: 'fixed' } %>; z-index: 1\">x</p>"), // eslint-disable-line no-template-curly-in-string
  'style attribute URL': styled(`<p style="background-image: url('${V}'); z-index: 1">x</p>`, 'background-image'),

  'SVG text': textIn(`<svg><text class="it">${V}</text></svg>`),
  'SVG title': textIn(`<svg><title class="it">${V}</title></svg>`),
  'SVG foreign object': textIn(`<svg><foreignObject><p class="it">${V}</p></foreignObject></svg>`),
  'SVG link': wholeUrl(`<svg><a href="${V}"><text>x</text></a></svg>`, 'href'),
  'SVG xlink': inert(`<svg><a xlink:href="${V}"><text>x</text></a></svg>`),
  'SVG animation': wholeUrl(`<svg><a><set attributeName="href" to="${V}"/><text>x</text></a></svg>`, 'to'),
  'SVG handler': kept(`<svg><rect onclick="keep('${V}', this)"/></svg>`),
  'SVG script': kept(`<svg><script>keep("${V}")</script></svg>`),
  'SVG style': styled(`<svg><style>.none { fill: ${V}; z-index: 1 }</style></svg>`, 'fill'),

  'nested includes': titleIn("<%~ include('card') %>"),
  'text include': textIn("<p class=\"it\"><%~ include('value.txt') %></p>"),
  'include in an attribute': titleIn("<p title=<%~ include('value.html') %> lang=en>x</p>"),
  'include as a link': wholeUrl("<a href=\"<%~ include('value.html') %>\">x</a>", 'href'),
  'include in a query': queryIn("<a href=\"/search?q=<%~ include('value.txt') %>&amp;last=1\">x</a>"),
  'include in a script': kept("<script>keep(<%~ include('value.html') %>)</script>"),
  'JSON include in a script': kept("<script>keep((<%~ include('value.json') %>).value)</script>"),
  'capture in a handler': kept(`<% const captured = capture(() => { %>${V}<% }) %><button onclick="keep('<%~ captured %>', this)">x</button>`),
  'block and body in a layout': {
    source: "<%~ include('boxed') %>",
    read: (section) => [section.querySelector('p').title, section.querySelector('p').textContent, JSON.parse(section.dataset.kept)],
    expected: (value) => [value, value, value]
  },
  'block in the title of the outer layout': {
    source: `<% block('title', () => { %>${V}<% }) %>`,
    read: () => document.head.querySelector('title').textContent
  }
}
