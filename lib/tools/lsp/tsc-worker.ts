// The thread of `warm-tsc.ts`. It takes the path of a tsconfig.json, and answers as `tsc` would for the generated files.
import { statSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { parentPort, workerData } from 'node:worker_threads'
import type TypeScript from 'typescript'
import { SCRATCH_NAME } from '../typecheck/scratch.js'
import type { Diagnostic, TscResult } from '../typecheck/tsc.js'

const ts = createRequire(import.meta.url)(workerData as string) as typeof TypeScript

/** The files of the last run, by their paths. */
let parsed = new Map<string, { version: string, file: TypeScript.SourceFile | undefined }>()

function createProgram (configFile: string): TypeScript.Program {
  const { config } = ts.readConfigFile(configFile, ts.sys.readFile) as { config: object }
  const folder = dirname(configFile)
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, folder, undefined, configFile)
  const host = ts.createCompilerHost(options)
  const { getSourceFile } = host
  const settings = JSON.stringify([options.module, options.moduleResolution, options.moduleDetection, options.jsx])

  const earlier = parsed
  parsed = new Map()
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors
  host.getSourceFile = (path, ...rest) => {
    const stats = statSync(path, { throwIfNoEntry: false, bigint: true })
    const version = `${stats?.mtimeNs} ${stats?.size} ${settings}`
    const known = earlier.get(path)
    const entry = known?.version === version ? known : { version, file: getSourceFile(path, ...rest) }
    parsed.set(path, entry)
    return entry.file
  }
  return ts.createProgram(fileNames, options, host)
}

function check (configFile: string): TscResult {
  const program = createProgram(configFile)
  const generated = program.getSourceFiles().filter(({ fileName }) => fileName.includes(SCRATCH_NAME))
  const diagnostics = generated.flatMap((file) => {
    const found = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]
    return found.map((diagnostic) => toDiagnostic(diagnostic, file))
  })
  return { diagnostics, succeeded: diagnostics.length === 0, stdout: '', stderr: '' }
}

function toDiagnostic (diagnostic: TypeScript.Diagnostic, file: TypeScript.SourceFile): Diagnostic {
  const { start = 0, code, messageText } = diagnostic
  const { line, character } = file.getLineAndCharacterOfPosition(start)
  const message = typeof messageText === 'string' ? messageText : messageText.messageText
  return { file: resolve(file.fileName), line: line + 1, column: character + 1, code, message }
}

parentPort?.on('message', (configFile: string) => parentPort?.postMessage(check(configFile)))
