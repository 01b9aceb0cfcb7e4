import type { ExternalRule } from '../config/config.ts'
import type { Resolution } from './resolution.ts'
import { escapeRegExp } from './wildcards.ts'

export type ExternalMatcher = (specifier: string, importer: string | undefined) => Resolution | undefined

const URL_SPECIFIER = /^(?:https?:\/\/|\/\/|data:|blob:)/i

/** Tells which specifiers stay in the output as they are: URLs, and what `external` names. */
export function createExternalMatcher(rules: ExternalRule[]): ExternalMatcher {
  // A rule for "a/b" has to come before the rule for "a", which covers "a/b" too.
  const length = ({ match }: ExternalRule): number => (typeof match === 'string' ? match.length : 0)
  const tests = rules
    .toSorted((a, b) => length(b) - length(a))
    .map((rule) => ({ rule, matches: testOf(rule) }))
  return (specifier, importer) => {
    for (const { rule, matches } of tests) {
      if (!matches(specifier, importer)) continue
      return rule.global
        ? { id: specifier, external: true, global: rule.global }
        : { id: specifier, external: true }
    }
    return URL_SPECIFIER.test(specifier) ? { id: specifier, external: true } : undefined
  }
}

function testOf({ match }: ExternalRule): (specifier: string, importer: string | undefined) => boolean {
  if (typeof match === 'function') return match
  const pattern =
    typeof match === 'string'
      ? new RegExp(`^${match.split('*').map(escapeRegExp).join('.*')}(?:$|[/?#])`)
      : match
  return (specifier) => specifier.search(pattern) !== -1
}
