// The entry for `require`.
import core = require('./core.js')

export = core
