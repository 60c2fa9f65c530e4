import type { Pairs } from '../base/dictionary.js'
import type { Body } from './body.js'

/** All that a view needs of an HTTP request or response, whichever host it came through. */
export interface NormalizedMessage {
  readonly original: unknown
  /** What the app's callbacks get, where that is not the view. */
  readonly hostRequest?: object
  /** Only a response has one. */
  readonly status?: number
  readonly isHttp2?: boolean
  readonly method: string
  readonly url: string
  readonly host: string
  readonly protocol: string
  readonly ip: string
  readonly params: Record<string, unknown>
  /** As they were sent. */
  readonly rawHeaders: Pairs
  /** By lower-case name, with any changes by the app. These decide the format and the language. */
  readonly headers: { readonly accept?: string, readonly 'accept-language'?: string }
  /** Where the host has parsed them. */
  readonly cookies?: object | null
  /** `undefined` if it has none. It throws if there is one that cannot be had. */
  readonly body: Body | undefined
}
