const TEMPLATE_FILE = /^`templates\/(.+)\.eta`:\n\n```eta\n([^]*?)^```$/gm

/** The templates that a part of the manual puts into `templates/`, by name. */
export function templatesOf (text) {
  return Object.fromEntries([...text.matchAll(TEMPLATE_FILE)].map(([, name, source]) => [name, source]))
}
