import { isOnShareOf } from '../base/files/paths.ts'
import { escapeRegExp } from '../base/wildcards.ts'
import type { Config, ExternalRule } from '../config/config.ts'
import type { Resolution } from './resolution.ts'

export type ExternalMatcher = (specifier: string, importer: string | undefined) => Resolution | undefined

const URL_SPECIFIER = /^(?:https?:\/\/|\/\/|data:|blob:)/i

/** Tells which specifiers stay in the output as they are: URLs, and what `external` names. */
export function createExternalMatcher({
  external: rules,
  projectDir,
}: Pick<Config, 'external' | 'projectDir'>): ExternalMatcher {
  // A rule with a global is the more exact, and so comes first.
  const ordered = rules.toSorted((a, b) => Number(!a.global) - Number(!b.global))
  const tests = ordered.map((rule) => ({ global: rule.global, matches: testOf(rule) }))
  return (id, importer) => {
    for (const { global, matches } of tests) {
      if (!matches(id, importer)) continue
      const name = typeof global === 'function' ? global(id) : global
      return name ? { id, external: true, global: name } : { id, external: true }
    }
    return URL_SPECIFIER.test(id) && !isOnShareOf(projectDir, id) ? { id, external: true } : undefined
  }
}

function testOf({
  match,
  global,
}: ExternalRule): (specifier: string, importer: string | undefined) => boolean {
  if (typeof match === 'function') return match
  // A global stands for one module: `React` is not what "react/jsx-runtime" exports.
  const ending = global ? '$' : '(?:$|[/?#])'
  const pattern =
    typeof match === 'string'
      ? new RegExp(`^${match.split('*').map(escapeRegExp).join('.*')}${ending}`)
      : match
  return (specifier) => specifier.search(pattern) !== -1
}
