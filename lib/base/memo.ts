const MAX_ENTRIES = 500

/** A cache for keys that a client may choose. To bound its memory, it empties itself when it is full. */
export class Memo<Value> extends Map<string, Value> {
  keep (key: string, value: Value): Value {
    if (this.size >= MAX_ENTRIES) this.clear()
    this.set(key, value)
    return value
  }
}
