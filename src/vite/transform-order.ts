// In Vite, what a `transform` hook is given depends on its place in the list and on which files Vite's own
// compiler is told to leave alone. Volt compiles components and JSX ahead of every plugin that is not
// `pre`, so for the files that Vite would hand over as written, the hook is run as a `pre` one.
import { withoutQuery } from '../base/files/paths.ts'
import type { Plugin } from '../pipeline/plugin.ts'
import { optionAt } from './merge-config.ts'
import { createFilter } from './modules/file-helpers.ts'
import type { Patterns, ViteConfig } from './vite-config.ts'

type IdTest = (id: string) => boolean

/** The scripts whose types or JSX the config keeps from Vite's compiler, if there may be any. */
export function uncompiledScripts(vite: ViteConfig): IdTest | undefined {
  const option = (name: string): unknown => optionAt(vite, `oxc.${name}`) ?? optionAt(vite, `esbuild.${name}`)
  const isOff = vite.oxc === false || vite.esbuild === false
  const keepsJsx = option('jsx') === 'preserve'
  if (!isOff && !keepsJsx && !option('include') && !option('exclude')) return undefined
  const isCompiled = createFilter(option('include') as Patterns, option('exclude') as Patterns)
  return (id) => {
    const file = withoutQuery(id)
    return (
      /\.(?:[cm]?ts|[jt]sx)$/.test(file) && (isOff || !isCompiled(file) || (keepsJsx && file.endsWith('x')))
    )
  }
}

export function withEarlyTransform(plugin: Plugin, tests: (IdTest | undefined | false)[]): Plugin[] {
  const { name, enforce, transform } = plugin
  if (enforce || typeof transform !== 'object' || transform.order || !tests.some(Boolean)) return [plugin]
  const part = (isEarly: boolean): Plugin['transform'] => ({
    ...transform,
    handler(...args) {
      return tests.some((test) => test && test(args[1])) === isEarly
        ? transform.handler.apply(this, args)
        : undefined
    },
  })
  return [
    { name, cacheable: plugin.cacheable, enforce: 'pre', transform: part(true) },
    { ...plugin, transform: part(false) },
  ]
}

/** Vite makes a module of a component's JSX script, for Vue's JSX plugin to compile. Volt leaves it inside. */
export function componentJsxPlugin({ name, transform }: Plugin): Plugin[] {
  if (name !== 'vite:vue-jsx' || typeof transform !== 'object') return []
  return (['jsx', 'tsx'] as const).map((loader) => ({
    name,
    transform: {
      filter: { id: /\.vue(?:\?vue&type=script|$)/, loader: [loader] },
      handler(code, id, options) {
        return transform.handler.call(
          this,
          code,
          `${withoutQuery(id)}?vue&type=script&lang.${loader}`,
          options,
        )
      },
    },
  }))
}
