// Calls between a test's process and the Volt that it started. Both ends run this file.
//
// Values are copied as JSON, with a tag for each kind that JSON lacks. A function crosses in one of two ways:
// as its source, to run on the other side, or as a number, by which the other side calls it back.

const TAG = '$kind'

/** Marks a value whose functions need `variables` around them on the other side. */
export class Scoped {
  constructor(variables, value) {
    Object.assign(this, { variables, value })
  }
}

/**
 * Gives a function that calls the other end's `main`. `staysHere(fn)` says whether a function is called back,
 * and `compile(source, variables)` makes one that came as source. `onWaiting` hears whether any call is out.
 */
export function openChannel(socket, { main, staysHere, compile, onWaiting }) {
  const offered = [main]
  const waiting = new Map()
  let calls = 0
  const send = (message) => socket.write(`${JSON.stringify(message)}\n`)

  function pack(value, owner) {
    const tagged = (kind, content) => ({ [TAG]: kind, content })
    if (value === undefined) return tagged('undefined')
    if (typeof value === 'number' && !Number.isFinite(value)) return tagged('number', String(value))
    if (typeof value === 'function') {
      return staysHere(value)
        ? tagged('callback', offered.push(value.bind(owner)) - 1)
        : tagged('source', String(value))
    }
    if (value === null || typeof value !== 'object') return value
    if (Array.isArray(value)) return value.map((item) => pack(item))
    if (value instanceof Scoped) return tagged('scoped', pack([value.variables, value.value]))
    if (value instanceof RegExp) return tagged('regexp', [value.source, value.flags])
    if (value instanceof Uint8Array) return tagged('bytes', Buffer.from(value).toString('base64'))
    if (value instanceof URL) return tagged('url', value.href)
    if (value instanceof Map) return tagged('map', pack([...value]))
    if (value instanceof Set) return tagged('set', pack([...value]))
    if (value instanceof Promise) throw new TypeError('A promise cannot be sent. Await it first.')
    if (value instanceof Error) {
      return tagged('error', pack({ ...value, name: value.name, message: value.message, stack: value.stack }))
    }
    return mapValues(value, (item) => pack(item, value))
  }

  function unpack(value, variables = {}) {
    if (value === null || typeof value !== 'object') return value
    const inner = (item) => unpack(item, variables)
    if (Array.isArray(value)) return value.map(inner)
    if (!(TAG in value)) return mapValues(value, inner)
    const { content } = value
    return {
      undefined: () => undefined,
      number: () => Number(content),
      callback:
        () =>
        (...args) =>
          call(content, args),
      source: () => compile(content, variables),
      scoped: () => unpack(content[1], { ...variables, ...inner(content[0]) }),
      regexp: () => new RegExp(...content),
      bytes: () => Buffer.from(content, 'base64'),
      url: () => new URL(content),
      map: () => new Map(inner(content)),
      set: () => new Set(inner(content)),
      error: () => Object.assign(new Error(), inner(content)),
    }[value[TAG]]()
  }

  function call(target, args) {
    return new Promise((resolve, reject) => {
      const id = ++calls
      send({ id, target, args: pack(args) })
      waiting.set(id, { resolve, reject })
      onWaiting?.(true)
    })
  }

  function settle(id, how, value) {
    waiting.get(id)[how](value)
    waiting.delete(id)
    onWaiting?.(waiting.size > 0)
  }

  async function answer({ id, target, args }) {
    try {
      send({ id, how: 'resolve', value: pack(await offered[target](...unpack(args))) })
    } catch (error) {
      send({ id, how: 'reject', value: pack(error) })
    }
  }

  let partial = ''
  socket.setEncoding('utf8').on('data', (text) => {
    const lines = text.split('\n')
    lines[0] = partial + lines[0]
    partial = lines.pop()
    for (const message of lines.map((line) => JSON.parse(line))) {
      if (message.how) settle(message.id, message.how, unpack(message.value))
      else void answer(message)
    }
  })
  // An error closes the socket, and the calls fail there.
  socket.on('error', () => {})
  socket.on('close', () => {
    for (const id of waiting.keys()) settle(id, 'reject', new Error('Volt ended in the middle of a job'))
  })

  return (...args) => call(0, args)
}

function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]))
}
