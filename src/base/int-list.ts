/** A growing list of integers that the garbage collector need not look into. */
export interface IntList {
  data: Int32Array
  length: number
}

export function createIntList(capacity = 16): IntList {
  return { data: new Int32Array(capacity), length: 0 }
}

/** Makes room for `count` more integers, and gives the index of the first. */
export function extend(list: IntList, count: number): number {
  const at = list.length
  list.length += count
  if (list.length > list.data.length) {
    const larger = new Int32Array(list.length * 2)
    larger.set(list.data)
    list.data = larger
  }
  return at
}
