import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { errorOf, fail, VoltError } from '../base/diagnostics/diagnostic.ts'
import { isObject } from '../base/files/json.ts'
import { absolutePath } from '../base/files/paths.ts'
import { readText } from '../base/files/text.ts'
import type { ImportOptions } from './import-file.ts'

export const CONFIG_NAMES: string[] = ['volt', 'vite'].flatMap((tool) =>
  ['ts', 'mts', 'js', 'mjs', 'cts', 'cjs'].map((extension) => `${tool}.config.${extension}`),
)

/** The folder's Volt config, or else its Vite config. */
export function findConfigFile(folder: string): string | undefined {
  return CONFIG_NAMES.map((name) => absolutePath(folder, name)).find(existsSync)
}

/** By its name, or for a name such as `config/prod.ts` by where it gets `defineConfig` from. */
export async function isViteConfig(file: string): Promise<boolean> {
  const name = posix.basename(file)
  if (/^vite[.-]|[.-]vite[.-]/.test(name)) return true
  const text = name.startsWith('volt.') ? '' : readText(file)
  if (!text.includes('vite')) return false
  const { parseCode } = await import('../syntax/parse.ts')
  return parseCode(text, { lang: 'ts', sourceType: 'unambiguous' }).program.body.some(
    (node) =>
      node.type === 'ImportDeclaration' &&
      node.source.value === 'vite' &&
      node.specifiers.some(({ local }) => local.name === 'defineConfig'),
  )
}

/** Runs a config file, and awaits its default export or calls it with `env`. */
export async function loadConfigFile(
  file: string,
  env: object,
  options: ImportOptions = {},
): Promise<{ configs: Record<string, unknown>[]; dependencies: string[] }> {
  const [{ importUserFile }, { explainThrown }] = await Promise.all([
    import('./import-file.ts'),
    import('./user-code.ts'),
  ])
  const { exports, dependencies } = await unlessStalled(importUserFile(file, options), file)
  const evaluate = async (): Promise<unknown> => {
    const exported = await exports.default
    return typeof exported === 'function' ? exported(env) : exported
  }
  const user = await unlessStalled(evaluate(), file).catch((error: unknown) => {
    throw explainThrown(error, file)
  })
  const configs = [user].flat()
  if (configs.length > 0 && configs.every(isObject)) return { configs, dependencies }
  const message =
    exports.default === undefined ? 'The config has no default export' : 'The config does not give an object'
  const notes = [
    'Export an object or a list of them, as it is, as a promise or from a function: export default { … }.',
  ]
  return fail('bad-config', message, { file, notes })
}

/** Left alone, a promise that nothing will settle ends the process without a word. */
function unlessStalled<Value>(promise: Promise<Value>, file: string): Promise<Value> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(
        new VoltError([errorOf('bad-config', 'The config waits for a promise that never settles', { file })]),
      )
    process.once('beforeExit', giveUp)
    promise.then(resolve, reject).finally(() => process.off('beforeExit', giveUp))
  })
}
