const sized = (bytes) => [bytes.length, ...bytes]
const name = (text) => sized([...Buffer.from(text)])
const section = (id, ...entry) => [id, ...sized([1, ...entry])]

/** A binary whose export `call(n)` gives `host(n)`, which it imports from `module`. */
export function wasmCalling(module) {
  return Buffer.from([
    ...Buffer.from('\0asm\x01\0\0\0'),
    ...section(1, 0x60, 1, 0x7f, 1, 0x7f), // The type (i32) => i32
    ...section(2, ...name(module), ...name('host'), 0, 0),
    ...section(3, 0),
    ...section(7, ...name('call'), 0, 1),
    ...section(10, ...sized([0, 0x20, 0, 0x10, 0, 0x0b])), // local.get 0, call 0, end
  ])
}
