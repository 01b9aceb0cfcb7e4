// Text that Lightning CSS would spoil goes in as a short name, and comes back when it is done.

/** A noncharacter: it is valid in a name, and no stylesheet has a use for it. */
export const SEAL_MARK = '\ufdd0'

/** A seal stands as a declaration, a part of a value, an at-rule, a condition or a pseudo-element. */
const SHAPES = {
  declaration: (name: string) => `${name}:0`,
  value: (name: string) => `var(--${name})`,
  rule: (name: string) => `@${name};`,
  condition: (name: string) => `(${name})`,
  pseudo: (name: string) => `::${name}`,
}
const SEAL = /var\(--\ufdd0(\w+)\)|@\ufdd0(\w+) ?;|\(\ufdd0(\w+)\)|::\ufdd0(\w+)|\ufdd0(\w+): ?0/g

export interface Seals {
  /** Equal texts get equal seals, so that equal rules can still be merged. */
  seal(shape: keyof typeof SHAPES, text: string): string
  open(code: string): string
}

export function createSeals(): Seals {
  const texts: string[] = []
  const names = new Map<string, string>()
  const open = (code: string): string =>
    code.replace(SEAL, (seal, value, rule, condition, pseudo, declaration) => {
      return texts[parseInt(value ?? rule ?? condition ?? pseudo ?? declaration, 36)] ?? seal
    })
  return {
    open,
    seal(shape, text) {
      let name = names.get(text)
      if (name === undefined) names.set(text, (name = SEAL_MARK + (texts.push(open(text)) - 1).toString(36)))
      return SHAPES[shape](name)
    },
  }
}
