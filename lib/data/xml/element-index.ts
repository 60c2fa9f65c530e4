/** An element of up to this many characters is built whole, since splitting it would cost more than it saves. */
export const SMALL = 256

/** The fields of one element. `NEXT` is the number of the element that follows its end. */
const [START, NAME_END, CONTENT, END, NEXT, FIELDS] = [0, 1, 2, 3, 4, 5]
/** Up to this length the list is a plain array, which is cheaper to make. A typed one is cheaper to grow. */
const PLAIN_LENGTH = 10_000 * FIELDS

/**
 * The offsets at which the elements of a document begin and end. It leaves out those inside a small element.
 * An element is known by a number, and the root is 0.
 * One flat list holds all of it, because an object for each element would double the time of `checkXml`.
 */
export class ElementIndex {
  /** How deep the elements nest. */
  depth = 0
  #fields: number[] | Int32Array = []
  readonly #open: number[] = []
  #length = 0

  open (start: number, nameEnd: number, content: number): void {
    if (this.#length === this.#fields.length && this.#length >= PLAIN_LENGTH) this.#grow()
    const fields = this.#fields
    const element = this.#length
    fields[element + START] = start
    fields[element + NAME_END] = nameEnd
    fields[element + CONTENT] = content
    // These two are set at its end. Writing them now keeps a plain array free of holes.
    fields[element + END] = 0
    fields[element + NEXT] = 0
    this.#length += FIELDS
    this.depth = Math.max(this.depth, this.#open.push(element))
  }

  close (end: number): void {
    const element = this.#open.pop() as number
    if (end - this.start(element) <= SMALL) this.#length = element + FIELDS
    this.#fields[element + END] = end
    this.#fields[element + NEXT] = this.#length
  }

  start (element: number): number { return this.#fields[element + START] }
  nameEnd (element: number): number { return this.#fields[element + NAME_END] }
  /** The index after the start tag. */
  content (element: number): number { return this.#fields[element + CONTENT] }
  end (element: number): number { return this.#fields[element + END] }
  size (element: number): number { return this.end(element) - this.start(element) }

  /** Either all of its child elements, up to `most`, or none if it is to be built whole. */
  children (element: number, most = Infinity): number[] {
    const fields = this.#fields
    const after = fields[element + NEXT]
    const children: number[] = []
    for (let child = element + FIELDS; child < after && children.length < most; child = fields[child + NEXT]) {
      children.push(child)
    }
    return children
  }

  #grow (): void {
    const fields = new Int32Array(this.#length * 2)
    fields.set(this.#fields)
    this.#fields = fields
  }
}
