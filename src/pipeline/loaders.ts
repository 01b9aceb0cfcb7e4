import { extensionOf, withoutQuery } from '../base/files/paths.ts'
import type { Config } from '../config/config.ts'
import type { Loader } from './plugin.ts'
import type { ScriptLoader } from './source.ts'

const EXTENSIONS: [Loader, string[]][] = [
  ['js', ['', '.js', '.mjs', '.cjs']],
  ['jsx', ['.jsx']],
  ['ts', ['.ts', '.mts', '.cts']],
  ['tsx', ['.tsx']],
  ['json', ['.json']],
  ['css', ['.css', '.pcss', '.postcss', '.scss', '.sass', '.less', '.styl', '.stylus']],
]
const LOADERS = new Set(['js', 'jsx', 'ts', 'tsx', 'json', 'css', 'text', 'file', 'dataurl', 'empty'])

/** How plugins name the language of a part of a file: `App.vue?vue&type=style&lang.module.scss`. */
const LANGUAGE_QUERY = /[?&](lang(?:\.\w+)+)(?:&|$)/

export function isLoader(name: unknown): name is Loader {
  return LOADERS.has(name as string)
}

export function isScriptLoader(loader: Loader | undefined): loader is ScriptLoader {
  return loader === 'js' || loader === 'ts' || loader === 'jsx' || loader === 'tsx'
}

/** Gives the function that finds a module's first loader, if Volt knows its extension. */
export function createLoaderFinder(config: Config): (id: string) => Loader | undefined {
  const standard = new Map(EXTENSIONS.flatMap(([loader, list]) => list.map((ending) => [ending, loader])))
  const configured = Object.entries(config.loaders)
    .map(([ending, loader]) => ({ ending: ending.toLowerCase(), loader }))
    .sort((a, b) => b.ending.length - a.ending.length)
  return (id) => {
    const name = id.includes('?') ? (LANGUAGE_QUERY.exec(id)?.[1] ?? withoutQuery(id)) : id
    for (const { ending, loader } of configured) {
      if (name.slice(-ending.length).toLowerCase() === ending) return loader
    }
    return standard.get(extensionOf(name))
  }
}
