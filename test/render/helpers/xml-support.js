import { build } from '../../helper.js'
import { post, XML } from '../../message/support.js'

/**
 * Gives `run(expression, body, it, type)`, which posts the body to a template that evaluates the expression, with `x` for `request.xml`.
 * The result is the expression's value, or `{ status, message }`.
 */
export async function evaluator (t, options) {
  const app = await build(t, options)
  let data, current
  app.post('/run', (_request, reply) => reply.renderRequest('run.txt', data))
  return async (expression, body = '', it = {}, type = XML) => {
    if (expression !== current) await app.templates.update('run.txt', `<% const x = request.xml; it.keep(${current = expression}) %>`)
    let result
    data = { ...it, keep (value) { result = value } }
    const response = await post(app, '/run', type, body)
    return response.statusCode === 200 ? result : { status: response.statusCode, message: response.json().message }
  }
}

export const json = (value) => JSON.parse(JSON.stringify(value))
