import { lazy } from './lazy.js'

export const yaml = lazy<typeof import('yaml')>('yaml')
