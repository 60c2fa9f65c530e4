// Has tsc read the generated code as a part of the user's project, with its settings and its files.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { ancestorsOf } from '../../base/folders.js'
import type { Scratch } from './scratch.js'
import { findTsc, type Diagnostic, type RunTsc, type TscResult } from './tsc.js'

/** `lenient` finds an import with or without its extension. `own` is the project's `moduleResolution`. */
export type Resolution = 'lenient' | 'own'

/** What `tsc --showConfig` prints. Its paths are relative to the tsconfig.json. */
interface Settings {
  compilerOptions?: {
    customConditions?: string[]
    lib?: string[]
    moduleDetection?: string
    moduleResolution?: string
    paths?: object
    rootDir?: string
  }
  files?: string[]
  references?: Array<{ path: string }>
}

/** One tsconfig.json, with absolute paths. */
interface Part {
  tsconfig: string
  options: Settings['compilerOptions']
  files: string[]
}

/** They win over the project's tsconfig.json. */
const COMPILER_OPTIONS = {
  allowJs: true,
  checkJs: false,
  noCheck: false,
  skipLibCheck: true,
  strict: true,
  strictNullChecks: true,
  noImplicitAny: true,
  noUncheckedIndexedAccess: false,
  noUnusedLocals: false,
  noErrorTruncation: true,
  target: 'esnext',
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  esModuleInterop: true,
  preserveSymlinks: false,
  // Nothing may be written, and no option about the output may be in conflict with that.
  // `outDir` and `declarationDir` stay, since by them tsc finds the source of a file that is not built yet.
  noEmit: true,
  composite: false,
  incremental: false,
  declaration: true,
  emitDeclarationOnly: false,
  isolatedDeclarations: false,
  tsBuildInfoFile: null,
  generateTrace: null,
  outFile: null
}

export class Project {
  readonly #tsc: string
  #tsconfig: string | undefined
  readonly #nodeTypes: string | undefined
  #options: Settings['compilerOptions']
  /** Any of them may declare a global type, or augment a module. */
  #files: string[] = []
  /** Whether tsc loads the packages that the project's `types` and `typeRoots` give. */
  #loadsTypes: boolean

  /** The project that `folder` lies in. */
  constructor (folder: string, private readonly scratch: Scratch, private readonly runTsc: RunTsc) {
    this.#tsc = findTsc(folder)
    this.#tsconfig = findUpwards(folder, 'tsconfig.json')
    this.#nodeTypes = findUpwards(folder, 'node_modules/@types/node')
    this.#loadsTypes = this.#tsconfig !== undefined
  }

  /** Whether `own` may find an import that `lenient` does not. */
  get hasOwnResolution (): boolean {
    return this.#tsconfig !== undefined && this.#options?.moduleResolution !== 'bundler'
  }

  async readSettings (): Promise<void> {
    if (this.#tsconfig === undefined) return
    const parts = await this.#readParts(this.#tsconfig, new Set())
    if (parts.length === 0) return

    // One run has one set of options: those of the largest part. If the solution file has `paths`, they are
    // meant for tools like this one, so its options are taken instead.
    const [largest] = parts.toSorted((a, b) => b.files.length - a.files.length)
    const main = parts[0].options?.paths === undefined ? largest : parts[0]
    this.#tsconfig = main.tsconfig
    this.#options = main.options
    this.#files = [...new Set(parts.flatMap(({ files }) => files))]
  }

  /** A solution, such as Vite writes, has no files of its own. The projects that it refers to come after it. */
  async #readParts (tsconfig: string, seen: Set<string>): Promise<Part[]> {
    if (seen.has(tsconfig)) return []
    seen.add(tsconfig)
    const { stdout, succeeded } = await this.runTsc(this.#tsc, tsconfig, this.scratch.signal, '--showConfig')
    // It also fails for a project that has no files.
    if (!succeeded) return []

    const { compilerOptions: options, files = [], references = [] } = JSON.parse(stdout) as Settings
    const folder = dirname(tsconfig)
    const parts = [{ tsconfig, options, files: files.map((file) => resolve(folder, file)) }]
    if (files.length > 0) return parts

    for (const { path } of references) {
      const referred = resolve(folder, path, path.endsWith('.json') ? '' : 'tsconfig.json')
      parts.push(...await this.#readParts(referred, seen))
    }
    return parts
  }

  async check (generated: readonly string[], resolution: Resolution): Promise<TscResult> {
    const tsconfig = this.#tsconfig
    const folder = tsconfig && dirname(tsconfig)
    const compilerOptions = {
      ...COMPILER_OPTIONS,
      ...resolution === 'lenient' && this.#lenientOptions(),
      rootDir: folder && resolve(folder, this.#options?.rootDir ?? '.'),
      types: this.#loadsTypes ? undefined : []
    }
    const files = [this.#writeEntry(generated)]
    const text = JSON.stringify({ extends: tsconfig, compilerOptions, files, include: [] })
    // Only beside the project's own does it have the same `${configDir}`, and the same package.
    const config = this.scratch.writeIn(folder, 'tsconfig.json', text)
    return await this.runTsc(this.#tsc, config, this.scratch.signal)
  }

  /**
   * A syntax error in any file, or a missing package in `types`, stops tsc before it looks at types.
   * Each call leaves out more of the project. It gives false when nothing is left.
   */
  leaveOutFaults (diagnostics: readonly Diagnostic[]): boolean {
    const faulty = new Set(diagnostics.map(({ file }) => file))
    const withoutFaulty = this.#files.filter((file) => !faulty.has(file))
    // A faulty file comes back if another one imports it.
    const choices = [withoutFaulty, this.#files.filter(mayDeclare), []]
    const fewer = choices.find(({ length }) => length < this.#files.length)

    const blamesTypes = fewer === undefined || faulty.has(undefined)
    if (blamesTypes && this.#loadsTypes) this.#loadsTypes = false
    else if (fewer !== undefined) this.#files = fewer
    else return false
    return true
  }

  #lenientOptions (): object {
    const { customConditions = [], moduleDetection, moduleResolution } = this.#options ?? {}
    // The conditions of a tsconfig.json that could not be shown must not be replaced.
    const areKnown = this.#options !== undefined || this.#tsconfig === undefined
    const addsNode = areKnown && moduleResolution !== 'bundler'
    return {
      module: 'esnext',
      moduleResolution: 'bundler',
      moduleDetection,
      customConditions: addsNode ? [...customConditions, 'node'] : undefined
    }
  }

  /** A file outside `rootDir` stops tsc if the tsconfig.json lists it, but not if a declaration file refers to it. */
  #writeEntry (generated: readonly string[]): string {
    // Templates run on Node, whose URLSearchParams and streams can be iterated.
    const iterables = this.#options?.lib?.includes('dom') ? ['dom.iterable', 'dom.asynciterable'] : []
    const references = [
      ...['esnext', ...iterables].map((lib) => reference('lib', lib)),
      ...this.#nodeTypes === undefined ? [] : [reference('types', this.#nodeTypes)],
      ...[...this.#files, ...generated].map((path) => reference('path', path))
    ]
    return this.scratch.write('entry.d.ts', references.join('\n'))
  }
}

function reference (kind: 'lib' | 'types' | 'path', name: string): string {
  return `/// <reference ${kind}="${name}" />`
}

/** A guess, since tsc cannot be asked while a file has a syntax error. */
function mayDeclare (file: string): boolean {
  return file.endsWith('.d.ts') || readFileSync(file, 'utf8').includes('declare ')
}

function findUpwards (folder: string, name: string): string | undefined {
  return ancestorsOf(folder).map((ancestor) => join(ancestor, name)).find((path) => existsSync(path))
}
