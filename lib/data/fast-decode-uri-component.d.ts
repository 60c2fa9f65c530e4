declare module 'fast-decode-uri-component' {
  /** Like `decodeURIComponent`, with `null` in place of its error. */
  export default function decodeComponent (text: string): string | null
}
