// Lets a watched build skip the steps whose inputs are the very same as in the build before.

interface Kept {
  inputs: unknown[]
  value: unknown
}

/** What one step gave last time, for each thing that it works on. An entry goes when its thing does. */
export type Memory = WeakMap<object, Kept>

export function recall<Value>(memory: Memory, thing: object, inputs: unknown[]): Value | undefined {
  const kept = memory.get(thing)
  const isSame =
    kept?.inputs.length === inputs.length && kept.inputs.every((input, at) => input === inputs[at])
  return isSame ? (kept!.value as Value) : undefined
}

export function remember<Value>(memory: Memory, thing: object, inputs: unknown[], work: () => Value): Value {
  const value = recall<Value>(memory, thing, inputs) ?? work()
  memory.set(thing, { inputs, value })
  return value
}
