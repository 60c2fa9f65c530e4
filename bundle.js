// Joins what tsc has written into a few files. Node takes longer to find and link 150 small modules than to compile them.
import { buildSync } from 'esbuild'

buildSync({
  entryPoints: {
    index: 'dist/lib/index.js',
    core: 'dist/lib/core.js',
    mock: 'dist/lib/mock.js',
    redis: 'dist/lib/redis.js',
    // The language server starts these two by their names.
    'describe-config': 'dist/lib/tools/lsp/describe-config.js',
    'tsc-worker': 'dist/lib/tools/lsp/tsc-worker.js',
    // Start scripts name this file, so it stays where it is.
    'cli/bin': 'dist/lib/tools/cli/bin.js'
  },
  outdir: 'dist/lib',
  allowOverwrite: true,
  bundle: true,
  // The entries share their code, so that an error from one is an instance of the classes of another.
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  // It stays CommonJS, so that the bundler of an app can follow its `require` calls.
  external: ['./dist/lib/base/library-loaders.cjs'],
  sourcemap: true
})
