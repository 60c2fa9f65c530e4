// Finds the project's own TypeScript, and runs it. Version 7 has no compiler API, so it runs as a command.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { text } from 'node:stream/consumers'
import { ancestorsOf, type Scratch } from './scratch.js'

export interface Diagnostic {
  /** An absolute path. */
  file: string | undefined
  code: number
  message: string
}

export interface TscResult {
  diagnostics: Diagnostic[]
  /** All that it printed. */
  output: string
}

export class TypeScriptMissing extends Error {}

const DIAGNOSTIC = /^(?:(\S.*?)\(\d+,\d+\): )?error TS(\d+): (.*)/gm

/** They win over the project's tsconfig.json, which is there for its `paths` and `customConditions`. */
const COMPILER_OPTIONS = {
  allowJs: true,
  checkJs: false,
  noCheck: false,
  skipLibCheck: true,
  strict: true,
  strictNullChecks: true,
  noImplicitAny: true,
  noUnusedLocals: false,
  noErrorTruncation: true,
  target: 'esnext',
  lib: ['esnext'],
  // It finds an import with or without its extension.
  module: 'esnext',
  moduleResolution: 'bundler',
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  esModuleInterop: true,
  preserveSymlinks: false,
  // Nothing may be written, and no option about the output may be in conflict with that.
  noEmit: true,
  composite: false,
  incremental: false,
  declaration: false,
  declarationMap: false,
  emitDeclarationOnly: false,
  isolatedDeclarations: false,
  tsBuildInfoFile: null,
  generateTrace: null,
  declarationDir: null,
  outDir: null,
  outFile: null,
  rootDir: null
}

/** Gives the script of the `tsc` that is installed for `folder`, or else for the working folder. */
export function findTsc (folder: string): string {
  let manifest: string
  try {
    manifest = createRequire(import.meta.url).resolve('typescript/package.json', { paths: [folder, process.cwd()] })
  } catch (cause) {
    const message = '"expects" needs TypeScript to check json and it. Install it: npm install --save-dev typescript'
    throw new TypeScriptMissing(message, { cause })
  }
  const { bin } = JSON.parse(readFileSync(manifest, 'utf8')) as { bin: { tsc: string } }
  return join(dirname(manifest), bin.tsc)
}

/** Checks `files` with the settings and the types of Node that apply in `folder`. */
export async function runTsc (tsc: string, scratch: Scratch, folder: string, files: string[]): Promise<TscResult> {
  const nodeTypes = findUpwards(folder, 'node_modules/@types/node')
  const types = nodeTypes === undefined ? { types: [] } : { types: ['node'], typeRoots: [dirname(nodeTypes)] }
  const config = scratch.write('tsconfig.json', JSON.stringify({
    extends: findUpwards(folder, 'tsconfig.json'),
    compilerOptions: { ...COMPILER_OPTIONS, ...types },
    files,
    include: []
  }))

  const args = [tsc, '--project', config, '--pretty', 'false']
  const child = spawn(process.execPath, args, { signal: scratch.signal, stdio: ['ignore', 'pipe', 'pipe'] })
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
  const diagnostics = [...stdout.matchAll(DIAGNOSTIC)].map(([, file, code, message]) => {
    return { file: file && resolve(file), code: Number(code), message }
  })
  return { diagnostics, output: stdout + stderr }
}

function findUpwards (folder: string, name: string): string | undefined {
  return ancestorsOf(folder).map((ancestor) => join(ancestor, name)).find((path) => existsSync(path))
}
