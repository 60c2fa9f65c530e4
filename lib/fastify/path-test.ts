// The `path` of a filter: an exact path, or a pattern in Fastify's syntax.
import type { Config } from '../base/config.js'
import { ifValid } from '../base/errors.js'
import { createRouter, type RouterInstance } from '../store/routes/route-matcher.js'
import type { SentRequest } from './sent-request.js'

/** After a letter or a digit, a colon is a part of the path, as in `/v1/jobs:run`. */
const PATTERN = /[^\w:]:\w|\*/

export class PathTest {
  readonly #router: RouterInstance | undefined
  readonly #exact: string
  /** Why the router refuses the pattern. */
  readonly fault: unknown

  constructor (private readonly path: string, private readonly config: Config) {
    this.#exact = this.#canonical(path)
    if (!PATTERN.test(path)) return
    try {
      const router = createRouter(config)
      router.on('GET', path, () => {})
      this.#router = router
    } catch (error) {
      this.fault = error
    }
  }

  /** A route's own pattern always finds its requests, however it is spelt. */
  matches ({ path, route }: SentRequest): boolean {
    return route === this.path || this.#canonical(path) === this.#exact || this.paramsOf(path) !== undefined
  }

  paramsOf (path: string): object | undefined {
    return this.#router?.find('GET', path)?.params
  }

  /** One spelling for all the paths that the app's router takes for the same, and for `/caf%C3%A9` and `/café`. */
  #canonical (path: string): string {
    const { caseSensitive, ignoreDuplicateSlashes, ignoreTrailingSlash } = this.config.routerOptions ?? {}
    let text = ignoreDuplicateSlashes === true ? path.replace(/\/+/g, '/') : path
    if (ignoreTrailingSlash === true) text = text.replace(/\/$/, '')
    const segments = text.split('/').map((segment) => ifValid(() => decodeURIComponent(segment)) ?? segment)
    const spelling = JSON.stringify(segments)
    return caseSensitive === false ? spelling.toLowerCase() : spelling
  }
}
