import type { FastifyInstance } from 'fastify'
import parserPlugin, { fileLoader } from 'fastify-render-request'
import { minify } from 'html-minifier-terser'
import juice from 'juice'
import { renderOptions } from '../render-options.js'

interface Customer {
  name: string
  email: string
}

const customer = {
  type: 'object',
  required: ['name', 'email'],
  // The name goes into the Subject header, where a line break would start another header.
  properties: { name: { type: 'string', pattern: '^[^\\r\\n]+$' }, email: { type: 'string', format: 'email' } }
}

/** Many mail clients drop <style>, and some clip a long message. */
async function inlineAndMinify (html: string): Promise<string> {
  return await minify(juice(html), { collapseWhitespace: true, minifyCSS: true })
}

export async function mailRoutes (app: FastifyInstance): Promise<void> {
  const { root, ...shared } = renderOptions
  const loader = fileLoader({ root, patterns: ['mail/**'] })
  await app.register(parserPlugin, { ...shared, loader, transform: { html: inlineAndMinify } })

  // It answers with the message that a real app would hand to its mailer.
  app.post<{ Body: Customer }>('/mail/welcome', { schema: { body: customer } }, async (request) => {
    const subject = await request.renderRequest('mail/subject', request.body)
    const { html, txt } = await request.renderFormats('mail/welcome', request.body, { required: ['html', 'txt'] })
    return { to: request.body.email, subject: subject.trim(), text: txt, html }
  })
}
