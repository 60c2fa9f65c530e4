// This file is CommonJS because a bundler follows `require('literal')` here, and not a `createRequire` in an ES module.
export = {
  contentDisposition: (): unknown => require('content-disposition'),
  cookie: (): unknown => require('cookie'),
  encodings: (): unknown => require('@exodus/bytes/encoding.js'),
  entities: (): unknown => require('entities/decode'),
  eslintScope: (): unknown => require('eslint-scope'),
  fastXmlParser: (): unknown => require('fast-xml-parser'),
  findMyWay: (): unknown => require('find-my-way'),
  fontoxpath: (): unknown => require('fontoxpath'),
  levenshtein: (): unknown => require('fastest-levenshtein'),
  luxon: (): unknown => require('luxon'),
  negotiator: (): unknown => require('negotiator'),
  picomatch: (): unknown => require('picomatch'),
  slimdom: (): unknown => require('slimdom'),
  yaml: (): unknown => require('yaml'),
  // It throws where `require` cannot load an ES module.
  anyEsModule: (): unknown => require('quick-lru')
}
