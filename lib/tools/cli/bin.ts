#!/usr/bin/env node
import { main } from './main.js'

// A reader such as `head` may leave early.
process.stdout.on('error', () => process.exit())

const code = await main(process.argv.slice(2))
// A config file may hold a connection open, so the process is ended, once its output is out.
process.stderr.write('', () => process.stdout.write('', () => process.exit(code)))
