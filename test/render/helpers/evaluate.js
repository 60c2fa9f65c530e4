import { failure, renderer } from '../../helper.js'

/** Evaluates expressions in a JSON template, and checks tables of them. */
export async function expressions (t, options) {
  const render = await renderer(t, 'json', options)
  const evaluate = (expression, it, callOptions) => render(`<%= ${expression} %>`, it, { as: 'json', ...callOptions })
  return {
    evaluate,
    async give (cases) {
      for (const [expression, expected, locale] of cases) {
        t.strictSame(await evaluate(expression, {}, { locale }), expected, expression)
      }
    },
    async areRefused (cases) {
      for (const [expression, message] of cases) {
        t.match(await failure(evaluate(expression)), { code: 'FST_RENDER_EXECUTION_FAILED', message, cause: { name: 'TypeError' } }, expression)
      }
    },
    async areBadRequests (list) {
      for (const expression of list) t.match(await failure(evaluate(expression)), { statusCode: 400, message: expression.split('(')[0] }, expression)
    }
  }
}
