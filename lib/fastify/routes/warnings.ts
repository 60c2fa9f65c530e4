// The ways in which a template's route may not answer as its author expects.
import type { Logger } from '../../../types/index.js'
import { matchKeyOf } from '../../store/routes/route-syntax.js'
import type { Endpoint } from '../../store/routes/route-table.js'
import type { AppRoutes } from './app-routes.js'
import type { Dispatcher } from './dispatcher.js'

type Warn = (endpoint: Endpoint, problem: string) => void

export const PROBLEMS = {
  waits: "appeared after the plugin had loaded, and does not serve, because routes is 'fixed'. " +
    'A route from a file or a loader serves from the next start',
  unseen: 'appeared after the plugin had loaded, so no onRoute hook has seen it, and a guard may miss it. ' +
    "Set routes: 'fixed' to make a new route wait for the next start",
  givesWay: 'does not answer where a route of the app has a custom constraint, even if that does not hold',
  hidden: 'is hidden by a route of the app, which wins'
}

/** Gives a function that warns once of each problem of each route. */
export function warnOnce (log: Logger): Warn {
  const warned = new Set<string>()
  return ({ method, path, variants: [{ name, path: file }] }, problem) => {
    const message = `The route "${method} ${path}" of template "${name}" ${problem}`
    if (!warned.has(message)) log.warn({ template: name, path: file }, message)
    warned.add(message)
  }
}

/** Warns of each route that the app, or an earlier registration, has too. */
export function warnOfConflicts ({ table, earlierTables }: Dispatcher, appRoutes: AppRoutes, warn: Warn): void {
  const earlier = earlierTables.flatMap(({ endpoints }) => [...endpoints.values()])
  const owners = new Map(earlier.flatMap((owner) => owner.branches.map((branch) => [matchKeyOf(branch), owner])))

  for (const endpoint of table.endpoints.values()) {
    const isHidden = endpoint.branches.every(({ method, path }) => {
      // A path will do as a URL that it matches. A wildcard must stand for more than a parameter can.
      return appRoutes.claim({ method, url: path.replace(/\*$/, '*/*'), headers: {} }) === 'yes'
    })
    if (isHidden) warn(endpoint, PROBLEMS.hidden)

    const [conflicting] = endpoint.branches.flatMap((branch) => owners.get(matchKeyOf(branch)) ?? [])
    if (conflicting === undefined) continue
    const [{ name }] = conflicting.variants
    warn(endpoint, `is also that of "${name}" in another registration. Only one of them answers`)
  }
}
