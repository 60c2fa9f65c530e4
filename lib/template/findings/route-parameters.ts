import type { Template } from '../template.js'

const METHOD_AND_PATH = /^\s*\S+\s+(\/\S*)/
// As in find-my-way, `::` is a colon, and a name runs up to a slash, a dot, a hyphen or its RegExp.
const PARAMETER = /::|:([^/.(-]+)|(\*)/g

/** The paths of a template's routes. The prefix is known only where the routes are served. */
export function routePathsOf ({ routes, meta }: Template): string[] {
  if (routes !== undefined) return routes.map(({ path }) => path)
  const written = [meta.route].flat().filter((route) => typeof route === 'string')
  return written.flatMap((route) => METHOD_AND_PATH.exec(route)?.[1] ?? [])
}

/** The keys that `request.params` has on this path. */
export function parametersOf (path: string): string[] {
  const names = [...withoutPatterns(path).matchAll(PARAMETER)].flatMap(([, name, wildcard]) => name ?? wildcard ?? [])
  return names.map((name) => name.replace(/\?$/, ''))
}

/** Empties the brackets of each parameter's RegExp. */
function withoutPatterns (path: string): string {
  let depth = 0
  return path.replace(/\\?./g, (char) => {
    if (char === ')') depth--
    const kept = depth === 0 ? char : ''
    if (char === '(') depth++
    return kept
  })
}
