const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u
const ASCII_IDENTIFIER = /^[a-zA-Z$_][\w$]*$/

export const RESERVED_WORDS: ReadonlySet<string> = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package
  private protected public return static super switch this throw true try typeof var void while with yield`.split(
    /\s+/,
  ),
)

export function isIdentifier(text: string): boolean {
  return ASCII_IDENTIFIER.test(text) || IDENTIFIER.test(text)
}

/** Something like `text` that can be declared. */
export function toIdentifier(text: string): string {
  const name = isIdentifier(text) ? text : text.replace(/[^\w$]+/g, '_')
  return RESERVED_WORDS.has(name) || !isIdentifier(name) ? `_${name}` : name
}

/** `.name`, or `["any text"]`. */
export function accessOf(name: string): string {
  return isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`
}

/** A name as an import or export list takes it. */
export function exportNameOf(name: string): string {
  return isIdentifier(name) ? name : JSON.stringify(name)
}

/** A key for an object literal. A plain `__proto__` would set the prototype instead. */
export function keyOf(name: string): string {
  return name === '__proto__' ? '["__proto__"]' : exportNameOf(name)
}
