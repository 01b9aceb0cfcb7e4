// How imports resolve, and how stylesheets and assets are read.
import { existsSync } from 'node:fs'
import type { Config, CssConfig } from '../../config/config.ts'
import { absolutePath, toPosix } from '../../files/paths.ts'
import { aliasList, definedOptions, listOf } from '../merge-config.ts'
import type { Alias, CssOptions, ResolveOptions } from '../vite-config.ts'
import { MODE_CONDITION } from './defaults.ts'

export function applyResolveOptions(config: Config, options: ResolveOptions = {}): void {
  const { alias, conditions, mainFields, extensions, dedupe, preserveSymlinks } = options
  const mode = config.production ? 'production' : 'development'
  // Volt looks for `svelte` by itself, as the plugin that it replaces would have asked.
  const withSvelte = (names: string[]): string[] => [...new Set(['svelte', ...names])]
  Object.assign(
    config,
    definedOptions({
      aliases: alias && aliasList(alias).map((one) => locateAlias(one, config.root)),
      conditions: conditions && withSvelte(conditions.map((name) => (name === MODE_CONDITION ? mode : name))),
      mainFields: mainFields && withSvelte([...mainFields, 'main']),
      extensions,
      dedupe,
      preserveSymlinks,
    }),
  )
}

/** `./src` and `/src` both mean a folder under the root. */
function locateAlias({ find, replacement }: Alias, root: string): Config['aliases'][number] {
  const target = toPosix(replacement)
  const [folder] = target.split('$')
  const isUnderRoot = /^\.\.?(?:\/|$)/.test(target) || (target[0] === '/' && existsSync(root + folder))
  if (!isUnderRoot || (typeof find !== 'string' && !existsSync(`${root}/${folder}`)))
    return { find, replacement: target }
  return { find, replacement: absolutePath(root, `./${target}`) + (target.endsWith('/') ? '/' : '') }
}

export function applyCssOptions(
  config: Config,
  { modules, preprocessorOptions, postcss }: CssOptions = {},
): void {
  const { localsConvention, generateScopedName } = modules || {}
  config.css.modules = definedOptions({
    localsConvention: typeof localsConvention === 'string' ? localsConvention : undefined,
    generateScopedName,
  }) as CssConfig['modules']
  config.css.preprocessorOptions = preprocessorOptions ?? {}
  config.css.postcss = typeof postcss === 'string' ? absolutePath(config.root, postcss) : postcss
}

export function assetPatterns(assetsInclude: unknown): Config['assetsInclude'] {
  return listOf(assetsInclude).filter((pattern) => typeof pattern === 'string' || pattern instanceof RegExp)
}
