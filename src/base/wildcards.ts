// The small pattern languages of package.json, tsconfig and `external`. They are matched while
// resolving, which is synchronous, so a glob library here would be loaded by every run.

const GLOB_TOKENS: Record<string, string> = { '**/': '(?:.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' }

export function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

/** The source of a regular expression for a glob with `**`, `*`, `?` and `{a,b}`. */
export function globSource(glob: string): string {
  return glob.replace(/\*\*\/?|[*?]|\{[^{}]*\}|[^*?{]+|\{/g, (token) => {
    if (token.length > 1 && token[0] === '{') {
      return `(?:${token.slice(1, -1).split(',').map(globSource).join('|')})`
    }
    return Object.hasOwn(GLOB_TOKENS, token) ? GLOB_TOKENS[token] : escapeRegExp(token)
  })
}

/** What the one `*` of a pattern stands for in `text`: empty for an exact match, nothing for none. */
export function matchStar(pattern: string, text: string): string | undefined {
  const star = pattern.indexOf('*')
  if (star === -1) return pattern === text ? '' : undefined
  const suffix = pattern.slice(star + 1)
  const fits = text.length >= pattern.length - 1 && text.startsWith(pattern.slice(0, star))
  return fits && text.endsWith(suffix) ? text.slice(star, text.length - suffix.length) : undefined
}
