// The option `transform`: the app's last step over a finished output, such as a minifier.
import type { Awaitable, Format } from '../../types/core.js'
import { errors, messageOf } from '../base/errors.js'
import type { Config } from '../base/config.js'
import { withoutPaths } from '../template/faults.js'
import type { Template } from '../template/template.js'
import { invalidOutput } from './render-errors.js'

export function applyTransform (text: string, format: Format, config: Config, template: Template): Awaitable<string> {
  const { transform, limits } = config

  function accept (result: unknown): string {
    if (typeof result !== 'string') {
      throw invalidOutput(template, `is lost: transform.${format} gave ${typeof result} in place of a string`)
    }
    if (Buffer.byteLength(result) > limits.outputBytes) {
      throw invalidOutput(template, `is larger than limits.outputBytes (${limits.outputBytes}) after its transform`)
    }
    return result
  }

  function reject (cause: unknown): never {
    const message = `transform.${format} failed on template "${template.name}": ${withoutPaths(messageOf(cause))}`
    throw Object.assign(new errors.FST_RENDER_EXECUTION_FAILED(message, { cause }), { template: template.name })
  }

  let result
  try {
    result = transform[format]?.(text)
  } catch (cause) {
    reject(cause)
  }
  return typeof result === 'string' ? accept(result) : Promise.resolve(result).then(accept, reject)
}
