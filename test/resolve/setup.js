import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname } from 'node:path'
import { resolveConfig } from '../../lib/src/config/resolve-config.js'
import { createResolver } from '../../lib/src/resolve/resolver.js'
import { createProject } from '../support/project.js'

/** A project outside the repository, with a resolver whose answers are relative to it. Objects become JSON. */
export async function resolving(files, user = {}, links = {}) {
  const asText = (value) =>
    typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value, null, 2)
  const entries = Object.entries(files).map(([file, value]) => [file, asText(value)])
  const project = createProject(Object.fromEntries(entries), { isolated: true })
  for (const [link, target] of Object.entries(links)) {
    mkdirSync(dirname(project.path(link)), { recursive: true })
    symlinkSync(target, project.path(link))
  }
  const config = await resolveConfig(user, { command: 'build', projectDir: project.dir })
  const resolver = createResolver(config)
  const resolve = (specifier, from = 'src/main.ts', kind) =>
    resolver.resolve(specifier, project.path(from), kind)
  return {
    project,
    config,
    resolver,
    resolve,
    find: (...args) => resolve(...args)?.id.replace(`${project.dir}/`, ''),
    explain(specifier, from = 'src/main.ts') {
      const { code, notes } = resolver.explain(specifier, project.path(from))
      return `${code}: ${notes.join(' ')}`
    },
  }
}

export function empty(...files) {
  return Object.fromEntries(files.map((file) => [file, '']))
}
