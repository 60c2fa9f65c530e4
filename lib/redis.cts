// The entry for `require`.
import redis = require('./redis.js')

export = redis
