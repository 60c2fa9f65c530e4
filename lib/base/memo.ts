const MAX_ENTRIES = 500

/** Remembers results by a key that a client may choose, so it starts over when it is full. */
export class Memo<Value> extends Map<string, Value> {
  keep (key: string, value: Value): Value {
    if (this.size >= MAX_ENTRIES) this.clear()
    this.set(key, value)
    return value
  }
}
