// The entry for `require`.
import mock = require('./mock.js')

export = mock
