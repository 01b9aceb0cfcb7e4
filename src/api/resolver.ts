import { errorOf, VoltError } from '../base/diagnostics/diagnostic.ts'
import { absolutePath } from '../base/files/paths.ts'
import { realPathOf } from '../config/entries.ts'
import { BROWSER } from '../config/platform.ts'
import { resolutionConfig } from '../config/resolution-config.ts'
import { checkConfig } from '../config/schema.ts'
import type { Resolver } from '../resolve/resolution.ts'
import { createResolver as createProjectResolver } from '../resolve/resolver.ts'
import { type InlineConfig, projectOptions } from './inline-config.ts'

export type ResolverOptions = Pick<
  InlineConfig,
  | 'cwd'
  | 'root'
  | 'mode'
  | 'aliases'
  | 'external'
  | 'resolveDirs'
  | 'conditions'
  | 'extensions'
  | 'mainFields'
>

export type PathResolver = Pick<Resolver, 'resolve' | 'explain' | 'invalidate'>

/** Finds modules as a build does, though without plugins. An importer's path may be relative. */
export function createResolver(options: ResolverOptions = {}): PathResolver {
  const { cwd, inline: user = {} } = projectOptions('build', options)
  const problems = checkConfig(user)
  if (problems.length > 0) {
    throw new VoltError(problems.map(({ message, notes }) => errorOf('invalid-config', message, { notes })))
  }
  const projectDir = realPathOf(cwd)
  const resolver = createProjectResolver({
    projectDir,
    root: realPathOf(absolutePath(projectDir, user.root ?? '.')),
    ...resolutionConfig(user, projectDir, user.mode !== 'development', BROWSER),
  })
  const place = (importer?: string): string | undefined => importer && absolutePath(projectDir, importer)
  return {
    resolve: (specifier, importer, kind) => resolver.resolve(specifier, place(importer), kind),
    explain: (specifier, importer, kind = 'import') => resolver.explain(specifier, place(importer), kind),
    invalidate: resolver.invalidate,
  }
}
