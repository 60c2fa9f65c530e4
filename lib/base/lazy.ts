import { createRequire } from 'node:module'

const require = createRequire(import.meta.url)

/** Loads a dependency that few apps need at its first use, without an `await`. */
export function lazy<Module> (specifier: string): () => Module {
  let loaded: Module | undefined
  return () => (loaded ??= require(specifier) as Module)
}
