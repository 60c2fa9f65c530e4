/** A number in decimal notation. `Number` would also take an empty text, `0x1f` and `Infinity`. */
export const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
