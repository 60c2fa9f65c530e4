import neostandard, { resolveIgnoresFromGitignore } from 'neostandard'

export default [
  ...neostandard({ ts: true, noJsx: true, filesTs: ['**/*.cts'], ignores: resolveIgnoresFromGitignore() }),
  {
    // tsc checks the names in these against the DOM.
    files: ['example/templates/**/*.js'],
    rules: { 'no-undef': 'off' }
  },
  {
    files: ['**/*.ts'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }]
    }
  }
]
