// The findings of `expects`. They need TypeScript, so they follow the others after a pause in the typing.
import { unwatchFile, watchFile } from 'node:fs'
import type { Finding } from '../../template/findings/finding.js'
import { SourceText } from '../../template/source-text.js'
import type { Template } from '../../template/template.js'
import { samplesOf } from '../typecheck/expects.js'
import type { Folder } from '../typecheck/folder.js'
import { checkExpects } from '../typecheck/index.js'
import { WATCH_OPTIONS } from './config.js'

const PAUSE_MS = 300

export class ExpectsCheck {
  #findings: Finding[] = []
  #samples = new Set<string>()
  #timer: NodeJS.Timeout | undefined
  #running = Promise.resolve()
  /** Counts the changes. A run that a later one has overtaken is skipped. */
  #changes = 0

  constructor (
    private readonly folder: () => Folder,
    private readonly onDone: () => void,
    private readonly report: (error: unknown) => void
  ) {}

  readonly schedule = (): void => {
    const change = ++this.#changes
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      this.#running = this.#running.then(async () => {
        if (change === this.#changes) await this.#run()
      })
    }, PAUSE_MS)
  }

  /** Until the next run, an older finding stays if its line is as it was. */
  findingsOf (template: Template): Finding[] {
    return this.#findings.filter(({ template: checked, range: { line } }) => {
      if (checked === template) return true
      return checked.name === template.name && textOfLine(checked, line) === textOfLine(template, line)
    })
  }

  close (): void {
    this.#changes++
    clearTimeout(this.#timer)
    this.#watch([])
  }

  async #run (): Promise<void> {
    const hadFindings = this.#findings.length > 0
    try {
      const folder = this.folder()
      const samples = folder.templates.flatMap((template) => samplesOf(template, folder.expectsOf(template)))
      this.#watch(samples.map(({ path }) => path))
      this.#findings = await checkExpects(folder, this.report)
    } catch (error) {
      this.report(error)
    }
    if (hadFindings || this.#findings.length > 0) this.onDone()
  }

  #watch (paths: string[]): void {
    const samples = new Set(paths)
    for (const path of this.#samples) if (!samples.has(path)) unwatchFile(path, this.schedule)
    for (const path of samples) if (!this.#samples.has(path)) watchFile(path, WATCH_OPTIONS, this.schedule)
    this.#samples = samples
  }
}

function textOfLine ({ source }: Template, line: number): string {
  const text = new SourceText(source)
  return text.text.slice(text.startOfLine(line), text.startOfLine(line + 1))
}
