import { isFileId } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'

export type Alias = Config['aliases'][number]

/** The first alias that matches. A string matches whole segments only. */
export function findAlias(aliases: Alias[], specifier: string): Alias | undefined {
  for (const alias of aliases) {
    const { find } = alias
    if (typeof find !== 'string') {
      if (specifier.search(find) !== -1) return alias
    } else if (specifier.startsWith(find) && !isOwnResult(find, alias.replacement, specifier)) {
      const next = specifier[find.length]
      if (next === undefined || next === '/' || next === '?' || find.endsWith('/')) return alias
    }
  }
  return undefined
}

/** Plugins are shown `vue/dist/vue.js` for `vue`, and may ask to have that resolved. */
function isOwnResult(find: string, replacement: string, specifier: string): boolean {
  return !isFileId(replacement) && replacement.startsWith(`${find}/`) && specifier.startsWith(replacement)
}

/** One alias applies, once. So `{ vue: 'vue/dist/vue.js' }` ends, and two names can be swapped. */
export function applyAliases(aliases: Alias[], specifier: string): string {
  const alias = findAlias(aliases, specifier)
  if (!alias) return specifier
  const { find, replacement } = alias
  return typeof find === 'string'
    ? replacement + specifier.slice(find.length)
    : specifier.replace(find, replacement)
}

/** The names that lead from a specifier back to itself through aliases, if any do. */
export function aliasLoop(aliases: Alias[], specifier: string): string[] | undefined {
  const chain = [specifier]
  while (chain.length <= aliases.length) {
    const next = applyAliases(aliases, chain.at(-1)!)
    if (next === chain.at(-1)) return undefined
    if (chain.includes(next)) return [...chain, next]
    chain.push(next)
  }
  return undefined
}
