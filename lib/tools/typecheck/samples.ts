// Reads sample files as the bodies of requests are read.
import { readFileSync } from 'node:fs'
import type { XmlElement } from '../../../types/core.js'
import type { ReadConfig } from '../../base/config.js'
import { messageOf } from '../../base/errors.js'
import { decodeDocument, xmlCharset } from '../../data/charset.js'
import { parseJson } from '../../data/json.js'
import { parseXml } from '../../data/xml/parse.js'
import type { Finding } from '../../template/findings/finding.js'
import type { Template } from '../../template/template.js'
import { pathOfSample, type Written } from './expects.js'

const FILE_FAULTS: Readonly<Record<string, string | undefined>> = {
  ENOENT: "does not exist. Its path is relative to the template's folder",
  EISDIR: 'is a folder. List its files'
}

/** Each method gives `undefined` if a sample is at fault, since the fields of that one would seem unknown. */
export class Samples {
  constructor (private readonly config: ReadConfig, private readonly findings: Finding[]) {}

  json (template: Template, files: readonly Written[]): unknown[] | undefined {
    return this.#read(template, files, 'JSON', (bytes) => {
      return parseJson(decodeDocument(bytes, undefined, 'It'), this.config.limits.depth)
    })
  }

  xml (template: Template, files: readonly Written[]): XmlElement[] | undefined {
    const { limits, bodyLimit } = this.config
    return this.#read(template, files, 'XML', (bytes) => {
      const text = decodeDocument(bytes, xmlCharset(bytes), 'It')
      return parseXml(text, limits.depth, text.length + bodyLimit)
    })
  }

  #read<Value> (
    template: Template, files: readonly Written[], format: string, parse: (bytes: Buffer) => Value
  ): Value[] | undefined {
    const values: Value[] = []
    for (const { text, range } of files) {
      try {
        values.push(parse(readFileSync(pathOfSample(template, text))))
      } catch (error) {
        const { code = '' } = error as NodeJS.ErrnoException
        const fault = FILE_FAULTS[code] ?? `cannot be read as ${format}: ${messageOf(error)}`
        this.findings.push({ template, range, severity: 'error', message: `the sample "${text}" ${fault}` })
      }
    }
    return values.length === files.length ? values : undefined
  }
}
