// The dependencies that not every app needs. Each is loaded at its first use, without an `await`.
import loaders from './library-loaders.cjs'

const loaded: Partial<Record<keyof typeof loaders, unknown>> = {}

function lazy<Library> (name: keyof typeof loaders): () => Library {
  return () => (loaded[name] ??= loaders[name]()) as Library
}

export const contentDisposition = lazy<typeof import('content-disposition')>('contentDisposition')
export const cookie = lazy<typeof import('cookie')>('cookie')
export const encodings = lazy<typeof import('@exodus/bytes/encoding.js')>('encodings')
export const entities = lazy<typeof import('entities/decode')>('entities')
export const eslintScope = lazy<typeof import('eslint-scope')>('eslintScope')
export const fastXmlParser = lazy<typeof import('fast-xml-parser')>('fastXmlParser')
export const findMyWay = lazy<typeof import('find-my-way')>('findMyWay')
export const fontoxpath = lazy<typeof import('fontoxpath')>('fontoxpath')
export const levenshtein = lazy<typeof import('fastest-levenshtein')>('levenshtein')
export const luxon = lazy<typeof import('luxon')>('luxon')
export const negotiator = lazy<typeof import('negotiator')>('negotiator')
export const picomatch = lazy<typeof import('picomatch')>('picomatch')
export const slimdom = lazy<typeof import('slimdom')>('slimdom')
export const yaml = lazy<typeof import('yaml')>('yaml')

/** Two libraries exist only as ES modules. Where `require` cannot load those, as in Jest, this imports them early. */
export async function prepareLibraries (): Promise<void> {
  try {
    if (loaded.encodings === undefined || loaded.entities === undefined) loaded.anyEsModule ??= loaders.anyEsModule()
  } catch {
    loaded.encodings = await import('@exodus/bytes/encoding.js')
    loaded.entities = await import('entities/decode')
  }
}
