// Finds the project's own TypeScript, and runs it. Version 7 has no compiler API, so it runs as a command.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { text } from 'node:stream/consumers'

export interface Diagnostic {
  /** An absolute path. */
  file: string | undefined
  /** From 1. */
  line: number
  column: number
  code: number
  message: string
}

export interface TscResult {
  diagnostics: Diagnostic[]
  succeeded: boolean
  stdout: string
  stderr: string
}

export type RunTsc = typeof runTsc

export class TypeScriptMissing extends Error {}

const DIAGNOSTIC = /^(?:(\S.*?)\((\d+),(\d+)\): )?error TS(\d+): (.*)/gm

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

export async function runTsc (
  tsc: string, config: string, signal: AbortSignal, ...flags: string[]
): Promise<TscResult> {
  const args = [tsc, '--project', config, '--pretty', 'false', ...flags]
  const child = spawn(process.execPath, args, { signal, stdio: ['ignore', 'pipe', 'pipe'] })
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
  const diagnostics = [...stdout.matchAll(DIAGNOSTIC)].map(([, file, line, column, code, message]) => {
    return { file: file && resolve(file), line: Number(line), column: Number(column), code: Number(code), message }
  })
  return { diagnostics, succeeded: child.exitCode === 0, stdout, stderr }
}
