// Runs the command once for each message, so that its libraries are loaded once for many cases.
import { pathToFileURL } from 'node:url'

const { exit } = process
let runs = 0

/** Keeps what is written to a stream, and gives a function that takes it as text. */
function record (stream) {
  const chunks = []
  stream._writev = null
  stream._write = (chunk, encoding, done) => {
    chunks.push(Buffer.from(chunk, encoding))
    done()
  }
  return () => Buffer.concat(chunks.splice(0)).toString()
}

const takeStdout = record(process.stdout)
const takeStderr = record(process.stderr)

process.exit = (code) => process.send({ code, stdout: takeStdout(), stderr: takeStderr() })
process.on('disconnect', () => exit())
process.on('message', async ({ bin, cwd, args, env }) => {
  process.chdir(cwd)
  process.env = env
  process.argv = [process.execPath, bin, ...args]
  process.stdout.removeAllListeners('error')
  // The query makes Node run the module again.
  await import(`${pathToFileURL(bin)}?run=${++runs}`)
})
