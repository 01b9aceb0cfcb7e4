import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import {
  absolutePath,
  extensionOf,
  isFileId,
  isHtml,
  isInside,
  relativePath,
  withoutQuery,
} from '../base/files/paths.ts'
import { realPath } from '../base/files/real-path.ts'
import type { ConfigProblem } from './checks.ts'
import type { Entry } from './config.ts'
import type { UserConfig } from './user-config.ts'

/** The real path where there is such a file or folder, since module ids are real paths. */
export function realPathOf(path: string): string {
  return existsSync(path) ? realPath(path) : path
}

/** Entries of different kinds may share a name: `app.js` and `app.css` do not clash. */
function outputKey({ name, path }: Entry): string {
  const kind = isHtml(path)
    ? 'page'
    : /^\.(?:p?css|s[ac]ss|less)$/.test(extensionOf(path))
      ? 'style'
      : 'script'
  return `${kind}:${name.toLowerCase()}`
}

function withoutExtension(path: string): string {
  const file = withoutQuery(path)
  return file.slice(0, file.length - extensionOf(file).length)
}

/** What is no file stays as it was written, for plugins and the resolver: `virtual:app`, a package. */
function locate(written: string, projectDir: string, root: string): string {
  const found = [absolutePath(projectDir, written), ...(written[0] === '/' ? [root + written] : [])].find(
    existsSync,
  )
  return found ? realPathOf(found) : written
}

export async function resolveEntries(
  entry: UserConfig['entry'],
  { projectDir, root, stylesheet }: { projectDir: string; root: string; stylesheet?: string },
  problems: ConfigProblem[],
): Promise<Entry[]> {
  const named: Entry[] = []
  const paths: string[] = []
  if (entry === undefined) {
    if (existsSync(`${root}/index.html`)) paths.push(realPathOf(`${root}/index.html`))
  } else if (typeof entry === 'string' || Array.isArray(entry)) {
    const expanded = await expandGlobs([entry].flat(), projectDir, problems)
    paths.push(...expanded.map((path) => locate(path, projectDir, root)))
  } else {
    for (const [name, path] of Object.entries(entry)) {
      const bare = posix.normalize(name.replaceAll('\\', '/')).replace(/\.(?:js|css)$/, '')
      named.push({ name: bare, path: locate(path, projectDir, root) })
    }
  }
  if (stylesheet && !named.some(({ path }) => path === stylesheet)) paths.push(stylesheet)

  const entries = [...named, ...nameEntries([...new Set(paths)])]
  const seen = new Map<string, Entry>()
  for (const current of entries) {
    const other = seen.get(outputKey(current))
    seen.set(outputKey(current), current)
    if (!other) continue
    const [first, second] = [other, current].map(({ path }) =>
      isFileId(path) ? relativePath(projectDir, path) : path,
    )
    const notes = ["Name them yourself: entry: { one: '…', two: '…' }."]
    problems.push({
      path: ['entry'],
      message: `The entries ${first} and ${second} would both be called "${current.name}"`,
      notes,
    })
  }
  return entries
}

function isGlob(pattern: string, projectDir: string): boolean {
  return pattern[0] === '!' || (/[*{[]/.test(pattern) && !existsSync(absolutePath(projectDir, pattern)))
}

/** The project's own path may hold characters that mean something in a glob, so it is left out. */
function relativeGlob(pattern: string, projectDir: string): string {
  return isFileId(pattern) ? relativePath(projectDir, pattern) : pattern
}

export function entryGlobsOf(entry: UserConfig['entry'], projectDir: string): string[] {
  const patterns = [entry].flat().filter((pattern) => typeof pattern === 'string')
  return patterns
    .filter((pattern) => isGlob(pattern, projectDir))
    .map((glob) => relativeGlob(glob, projectDir))
}

async function expandGlobs(patterns: string[], cwd: string, problems: ConfigProblem[]): Promise<string[]> {
  const excluded = patterns.filter((pattern) => pattern[0] === '!').map((pattern) => pattern.slice(1))
  const paths: string[] = []
  for (const [at, pattern] of patterns.entries()) {
    if (!isGlob(pattern, cwd)) paths.push(pattern)
    else if (pattern[0] !== '!') {
      const { glob } = await import('tinyglobby')
      const relative = relativeGlob(pattern, cwd)
      const ignore = [
        ...excluded,
        '**/*.d.ts',
        ...(relative.includes('node_modules') ? [] : ['**/node_modules/**']),
      ]
      const matches = await glob(relative, { cwd, ignore, absolute: true, expandDirectories: false })
      if (matches.length === 0)
        problems.push({ path: ['entry', at], message: `No file matches the entry "${relative}"` })
      paths.push(...matches.sort())
    }
  }
  return paths
}

/** An entry is named after its file. Those that would share a name keep the folders that tell them apart. */
function nameEntries(paths: string[]): Entry[] {
  const entries = paths.map((path) => ({ name: withoutExtension(path).replace(/^.*[/:\0]/, ''), path }))
  const groups = new Map<string, Entry[]>()
  for (const entry of entries) groups.set(outputKey(entry), [...(groups.get(outputKey(entry)) ?? []), entry])
  for (const group of groups.values()) {
    if (group.length === 1 || !group.every(({ path }) => isFileId(path))) continue
    let shared = posix.dirname(group[0].path)
    while (shared.length > 1 && !group.every(({ path }) => isInside(shared, path)))
      shared = posix.dirname(shared)
    for (const entry of group) entry.name = withoutExtension(relativePath(shared, entry.path))
  }
  return entries
}
