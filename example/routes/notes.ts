import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import cookie from '@fastify/cookie'
import csrfProtection from '@fastify/csrf-protection'
import type { FastifyInstance, FastifyReply } from 'fastify'

export interface Note {
  id: number
  title: string
  isUrgent: boolean
}

export interface NoteForm {
  title: string
  isUrgent: boolean
  error?: string
}

const MAX_NOTES = 100
const MAX_TITLE = 60
const LAYOUTS = ['layouts/base']
const HTMX = createRequire(import.meta.url).resolve('htmx.org/dist/htmx.min.js')

/** A list with a search, and a form that comes back with its values and its error. */
export async function noteRoutes (app: FastifyInstance): Promise<void> {
  await app.register(cookie)
  await app.register(csrfProtection)
  const notes: Note[] = [
    { id: 1, title: 'Order mugs', isUrgent: true },
    { id: 2, title: 'Descale the kettle', isUrgent: false },
    { id: 3, title: 'Order green tea', isUrgent: false }
  ]

  function showPage (reply: FastifyReply, form: NoteForm): FastifyReply {
    return reply.renderRequest('notes/page', { notes, form, csrf: reply.generateCsrf() }, { layouts: LAYOUTS })
  }

  function problemOf (title: string): string | undefined {
    if (title === '') return 'Give the note a title.'
    if (title.length > MAX_TITLE) return `Use at most ${MAX_TITLE} characters.`
    if (notes.some((note) => note.title === title)) return 'There is such a note already.'
    return notes.length < MAX_NOTES ? undefined : 'The list is full.'
  }

  app.get('/notes', (_request, reply) => showPage(reply, { title: '', isUrgent: false }))

  app.post('/notes', { preHandler: app.csrfProtection }, (request, reply) => {
    const { form } = request.extractRequest()
    const note = { title: form.title?.trim() ?? '', isUrgent: form.urgent !== undefined }
    const error = problemOf(note.title)
    if (error !== undefined) return showPage(reply.code(422), { ...note, error })
    notes.push({ id: notes.length + 1, ...note })
    return reply.redirect('/notes', 303)
  })

  app.get('/htmx.js', async (_request, reply) => await reply.type('text/javascript').send(await readFile(HTMX)))
}
