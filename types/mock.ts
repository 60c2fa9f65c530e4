/// <reference lib="esnext.disposable" preserve="true" />
import type { FastifyInstance } from 'fastify'
import type { Journal, PluginOptions, Stubs } from './index.js'

/** The plugin's options win over those of the folder's config file. */
export interface MockOptions extends PluginOptions {
  /** @default a free port */
  port?: number
}

export interface Mock extends AsyncDisposable {
  /** The origin, such as `http://127.0.0.1:40123`. */
  url: string
  app: FastifyInstance
  journal: Journal
  stubs: Stubs
  /** Clears the journal and the stubs, and calls the config file's export `reset`. */
  reset (): Promise<void>
  /** Stops the server, and cuts the calls that are still running. */
  close (): Promise<void>
}
