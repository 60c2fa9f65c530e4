import { dirname } from 'node:path'

/** The folder itself, and then each one above it. */
export function ancestorsOf (folder: string): string[] {
  const parent = dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)]
}
