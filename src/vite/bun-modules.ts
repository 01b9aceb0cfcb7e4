// How the executable's runtime loads plugins: with Volt's modules in place of Vite's, and as Node would.
import { readFileSync } from 'node:fs'
import Module, { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { ImportDeclaration } from 'oxc-parser'
import { readTextIfPresent } from '../base/files/text.ts'
import { parseCode } from '../syntax/parse.ts'
import type { Options } from './vite-config.ts'

export interface Bun {
  plugin(plugin: {
    name: string
    setup(build: {
      module(specifier: string, load: () => Options): void
      onLoad(options: { filter: RegExp }, load: (file: { path: string }) => Options): void
    }): void
  }): void
}

/** A module that only passes on the exports of a CommonJS file is shorter than this. Others are not parsed twice. */
const LONGEST_WRAPPER = 8192

export function provideInBun(bun: Bun, modules: Record<string, Options>): void {
  // Bun's `new Module()` has no `require`, which plugins use to load the packages that Vite depends on.
  // Its prototype is not `Module.prototype`, where this would take the place of every module's own.
  Object.getPrototypeOf(new Module('')).require ??= function (this: Module, specifier: string): unknown {
    return createRequire(this.filename)(specifier)
  }
  bun.plugin({
    name: 'volt:vite',
    setup(build) {
      for (const [specifier, exports] of Object.entries(modules))
        build.module(specifier, () => ({ exports, loader: 'object' }))
      build.onLoad({ filter: /[\\/]node_modules[\\/].*\.mjs$/ }, ({ path }) => ({
        contents: withNodeDefaults(path, readFileSync(path, 'utf8')),
        loader: 'js',
      }))
    },
  })
}

/**
 * In Node the default import of a CommonJS file is its `module.exports`. Bun gives `exports.default`
 * where there is an `__esModule`, and so breaks the wrappers that many packages have:
 *
 *     import all from './index.js'
 *     export default all.default
 */
function withNodeDefaults(file: string, code: string): string {
  if (code.length > LONGEST_WRAPPER) return code
  const { body } = parseCode(code, { lang: 'js', sourceType: 'module' }).program
  return body.reduceRight((text, node) => {
    if (node.type !== 'ImportDeclaration' || !importsOnlyDefault(node)) return text
    const specifier = node.source.value
    if (specifier[0] !== '.' || !isCommonJs(join(dirname(file), specifier))) return text
    const required = `const ${node.specifiers[0].local.name} = import.meta.require(${JSON.stringify(specifier)});`
    return text.slice(0, node.start) + required + text.slice(node.end)
  }, code)
}

function importsOnlyDefault({ specifiers: [first, ...others] }: ImportDeclaration): boolean {
  if (!first || others.length > 0) return false
  if (first.type !== 'ImportSpecifier') return first.type === 'ImportDefaultSpecifier'
  return first.imported.type === 'Identifier' && first.imported.name === 'default'
}

function isCommonJs(file: string): boolean {
  if (!file.endsWith('.js')) return file.endsWith('.cjs')
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = readTextIfPresent(join(folder, 'package.json'))
    if (manifest !== undefined) return JSON.parse(manifest).type !== 'module'
  }
  return true
}
