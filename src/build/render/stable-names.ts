// Short names that depend on what they name, and not on its place in a list. Adding one thing leaves the names of
// the others as they are, unless it wants the very name that one of them has and comes before it in the alphabet.

const FIRST_CHARS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'
const LATER_CHARS = `${FIRST_CHARS}0123456789_$`
const TRIES_FOR_EACH_LENGTH = 4

/** FNV-1a, with a last mix so that texts which differ in one digit fall far apart. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193)
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 0
}

function spell(hash: number, length: number): string {
  let rest = hash >>> 4
  let name = FIRST_CHARS[rest % FIRST_CHARS.length]
  for (
    rest = Math.floor(rest / FIRST_CHARS.length);
    name.length < length;
    rest = Math.floor(rest / LATER_CHARS.length)
  )
    name += LATER_CHARS[rest % LATER_CHARS.length]
  return name
}

/** In the order of `identityOf`. No name is `then`, as `import()` would take a file that exports that for a promise. */
export function stableNames<Thing>(
  things: Iterable<Thing>,
  identityOf: (thing: Thing) => string,
  length: number,
): Map<Thing, string> {
  const sorted = [...things]
    .map((thing) => ({ thing, identity: identityOf(thing) }))
    .sort((a, b) => (a.identity < b.identity ? -1 : 1))
  const taken = new Set(['then'])
  const names = new Map<Thing, string>()
  for (const { thing, identity } of sorted) {
    let name = 'then'
    for (let tries = 0; taken.has(name); tries++)
      name = spell(hashText(`${identity} ${tries}`), length + Math.floor(tries / TRIES_FOR_EACH_LENGTH))
    taken.add(name)
    names.set(thing, name)
  }
  return names
}
