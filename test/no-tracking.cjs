// tap notes every module that a test file and its child processes load, through a loader thread in each of them.
// That doubles the cost of a process, and only coverage needs it. tap has no option for it, so this file turns it off.
// If tap changes these names, the tests get slower and nothing else happens.
const Module = require('node:module')

// A forked process would inherit this file's relative path, and tap's loader.
process.execArgv = []

if (process.env._TAPJS_PROCESSINFO_COVERAGE_ === '0') {
  process.env.__TAPJS_PROCESSINFO_TESTING_NO_REGISTER__ = String(process.pid)
  // Child processes get the loader through this variable.
  process.env.NODE_OPTIONS = process.env.NODE_OPTIONS?.replace(/"?--import=\S*@tapjs\/processinfo\S*/, '') ?? ''

  const { register } = Module
  Module.register = (loader, ...rest) => {
    if (!String(loader).includes('@tapjs/processinfo')) register(loader, ...rest)
  }
}
