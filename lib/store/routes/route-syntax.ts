// Reads `route` in the front matter, and finds the templates that claim the same one.
import type Router from 'find-my-way'
import type { Routing } from '../../base/config.js'
import { messageOf } from '../../base/errors.js'
import { stemOf } from '../../base/template-names.js'
import { compileFailed, SourceFault } from '../../template/faults.js'
import { rangeOfKey } from '../../template/parse/front-matter.js'
import type { Branch, Route, Template } from '../../template/template.js'
import { createRouter } from './route-matcher.js'

/** The router would take these paths, and match only their very text, or nothing. */
const PATH_MISTAKES: ReadonlyArray<[RegExp, problem: string]> = [
  [/[{}]/, 'has braces. Write a parameter as :id'],
  [/\?(?!\/?$)|#|^[^:]*\?/, 'has a query. Leave it out, and read it with query()'],
  [/(?<!:):(?![\w$:])/, 'has a parameter with no name. Write :id, or :: for a colon']
]

/** The routes in a template's front matter. It throws a compile error for a malformed one. */
export function readRoutes (template: Template, routing: Routing): Route[] {
  const { route } = template.meta
  if (route === undefined) return []
  const refuse = (problem: string): Error => routeError(template, `"route" in the front matter ${problem}`)

  const router = createRouter(routing)
  const items = [...new Set([route].flat())]
  return (items.length === 0 ? [''] : items).map((item) => {
    const [, method, path] = /^(\S+)\s+(\/\S*)$/.exec(typeof item === 'string' ? item.trim() : '') ?? []
    const problem = problemWith(method, path, routing)
    if (problem !== undefined) throw refuse(problem)
    try {
      return addRoute(router, method, path, routing)
    } catch (cause) {
      throw refuse(`is refused by the router: ${messageOf(cause)}`)
    }
  })
}

function problemWith (method: string | undefined, path: string, routing: Routing): string | undefined {
  if (method === undefined) return 'must be a method and a path, such as GET /users/:id, or a list of those'
  const methods = [...routing.methods, 'ALL']
  if (!methods.includes(method)) return `has the method "${method}". The methods are ${methods.join(', ')}`
  const withoutRegExps = path.replace(/\(.*\)/, '')
  return PATH_MISTAKES.find(([pattern]) => pattern.test(withoutRegExps))?.[1]
}

/** The router expands a route into its branches: one for each method, with and without an optional parameter. */
function addRoute (router: ReturnType<typeof createRouter>, method: string, ownPath: string, routing: Routing): Route {
  const paths = fullPaths(ownPath, routing)
  const methods = method === 'ALL' ? routing.methods : [method]

  const { routes: added } = router as unknown as { routes: Branch[] }
  const before = added.length
  for (const spelling of paths) router.on(methods as Router.HTTPMethod[], spelling, () => {})
  const branches = added.slice(before).map(({ method, path, pattern }) => ({ method, path, pattern }))
  return { method, path: paths[0], branches }
}

/** The paths that Fastify declares for one under a prefix. For `/`, they are the prefix with and without a slash. */
function fullPaths (path: string, { prefix, routerOptions }: Routing): string[] {
  if (path !== '/' || prefix === '') return [withSlash(prefix) + path.slice(1)]
  const { ignoreTrailingSlash, ignoreDuplicateSlashes } = routerOptions
  const isSlashIgnored = ignoreTrailingSlash === true || (ignoreDuplicateSlashes === true && prefix.endsWith('/'))
  return isSlashIgnored ? [prefix] : [prefix, `${prefix}/`]
}

export function withSlash (prefix: string): string {
  return prefix.endsWith('/') ? prefix : `${prefix}/`
}

/** The same for branches that match the same requests. */
export function matchKeyOf (branch: Branch): string {
  return branch.path.includes('(') ? `${branch.method} ${branch.path}` : routerKeyOf(branch)
}

/** One router refuses two branches with the same key. It leaves out the RegExps of parameters. */
function routerKeyOf ({ method, pattern }: Branch): string {
  return `${method} ${pattern}`
}

interface Claim {
  template: Template
  route: Route
}

/** A compile error for each of `added` that claims a route of a template before it, or of one in `existing`. */
export function routeClashes (added: readonly Template[], existing: readonly Template[]): Map<Template, Error> {
  const owners = new Map<string, Claim>()
  const clashes = new Map<Template, Error>()

  function claim (template: Template): void {
    for (const route of template.routes ?? []) {
      for (const branch of route.branches) owners.set(routerKeyOf(branch), { template, route })
    }
  }

  existing.forEach(claim)
  for (const template of added) {
    for (const route of template.routes ?? []) {
      const claims = route.branches.flatMap((branch) => owners.get(routerKeyOf(branch)) ?? [])
      const conflicting = claims.find((other) => !mayShare(other, { template, route }))
      if (conflicting !== undefined) clashes.set(template, clash({ template, route }, conflicting))
    }
    if (!clashes.has(template)) claim(template)
  }
  return clashes
}

function mayShare (a: Claim, b: Claim): boolean {
  const isSpeltAlike = a.route.method === b.route.method && a.route.path === b.route.path
  return isSpeltAlike && stemOf(a.template.name) === stemOf(b.template.name)
}

function clash ({ template, route }: Claim, other: Claim): Error {
  return routeError(template,
    `the route "${route.method} ${route.path}" is claimed by both "${template.name}" and "${other.template.name}". ` +
    'Only the formats of one name may share a route, spelt alike'
  )
}

function routeError (template: Template, problem: string): Error {
  return compileFailed(template, new SourceFault(problem, rangeOfKey(template.source, 'route')))
}
