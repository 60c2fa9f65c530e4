// The ways in which a template's route may not answer as its author expects.
import type { Logger } from '../../../types/index.js'
import { keyOf } from '../../store/route-syntax.js'
import type { Endpoint } from '../../store/route-table.js'
import type { Dispatcher } from './dispatcher.js'

const WAITS = "is new, and waits for the next start, because routes is 'fixed'"
const UNSEEN = 'appeared after the start, so no onRoute hook has seen it, and a guard may miss it. ' +
  "Set routes: 'fixed' to make a new route wait for the next start"

function warn (log: Logger, { method, path, variants: [{ name, path: file }] }: Endpoint, problem: string): void {
  log.warn({ template: name, path: file }, `The route "${method} ${path}" of template "${name}" ${problem}`)
}

/** Gives a function to call for each route that Fastify does not know. It warns once of each. */
export function warnOfLateRoutes (log: Logger, isFixed: boolean, hasRouteHooks: boolean): (endpoint: Endpoint) => void {
  const warned = new Set<string>()
  return (endpoint) => {
    if (warned.has(endpoint.id) || !(isFixed || hasRouteHooks)) return
    warned.add(endpoint.id)
    warn(log, endpoint, isFixed ? WAITS : UNSEEN)
  }
}

/** Warns of each route that the app, or an earlier registration, has too. */
export function warnOfRivals (log: Logger, { table, earlierTables, appRoutes }: Dispatcher): void {
  const earlier = earlierTables.flatMap(({ endpoints }) => [...endpoints.values()])
  const owners = new Map(earlier.flatMap((owner) => owner.branches.map((branch) => [keyOf(branch), owner])))
  for (const endpoint of table.endpoints.values()) {
    const isHidden = endpoint.branches.every(({ method, path }) => appRoutes.has(method, path))
    if (isHidden) warn(log, endpoint, 'is hidden by a route of the app, which wins')

    const rival = endpoint.branches.map((branch) => owners.get(keyOf(branch))).find((owner) => owner !== undefined)
    if (rival === undefined) continue
    warn(log, endpoint, `is also that of "${rival.variants[0].name}" in another registration. Only one of them answers`)
  }
}
