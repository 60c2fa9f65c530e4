// One operation's process. It measures a round whenever it is asked.
import { answer } from '../child.js'
import { OPERATIONS } from './operations.js'

answer('ready', await OPERATIONS[process.argv[2]]())
