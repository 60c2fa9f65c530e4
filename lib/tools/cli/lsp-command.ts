import { UsageError, type Command } from './command.js'

export const lspCommand: Command = {
  usage: 'lsp',
  purpose: 'Run the language server for an editor, on standard input and output.',
  help: '  --stdio             It changes nothing. Many editors add it.',
  // The protocol's library reads the second one, and ends the server with that process.
  flags: { stdio: { type: 'boolean' }, clientProcessId: { type: 'string' } },

  async run (target, flags) {
    if (target !== undefined) throw new UsageError('lsp takes no folder. The editor tells it which files are open')
    // Only this command needs the protocol's library.
    const { serveLanguage } = await import('../lsp/server.js')
    serveLanguage(flags)
    // The editor ends the process.
    return await new Promise<never>(() => {})
  }
}
