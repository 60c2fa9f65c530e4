// The entry for `require`. It loads the same ES module, so both entries share one copy of the plugin.
import plugin = require('./index.js')

export = plugin
