// Up to version 5, @vitejs/plugin-react takes Babel plugins: Emotion's, the React Compiler.
import { withoutQuery } from '../../base/files/paths.ts'
import type { CodeResult, PluginContext } from '../../pipeline/plugin.ts'
import { importProjectPackage } from '../../resolve/project-package.ts'
import { listOf, optionAt } from '../merge-config.ts'
import type { Options, VitePlugin } from '../vite-config.ts'

interface Babel {
  transformAsync(code: string, options: Options): Promise<CodeResult | null>
}

/** Babel runs the user's plugins only. Types and JSX stay in the code, for Volt to compile. */
export function babelPlugin({
  babel,
  include = /\.[jt]sx?(?:\?|$)/,
  exclude = /\/node_modules\//,
}: Options): VitePlugin {
  let loading: Promise<Babel> | undefined
  async function handler(this: PluginContext, code: string, id: string): Promise<CodeResult | undefined> {
    const file = withoutQuery(id)
    const options: Options =
      typeof babel === 'function' ? babel(id, { ssr: this.config.platform.isServer }) : babel
    const syntax = [
      ...(/\.[cm]?ts$/.test(file) ? [] : ['jsx']),
      ...(/\.[cm]?tsx?$/.test(file) ? ['typescript'] : []),
    ]
    const result = await (
      await (loading ??= importBabel(this))
    ).transformAsync(code, {
      babelrc: false,
      configFile: false,
      ...options,
      cwd: this.config.root,
      filename: file,
      sourceFileName: file,
      sourceMaps: true,
      parserOpts: {
        ...(options.parserOpts as Options),
        sourceType: 'module',
        plugins: [...listOf(optionAt(options, 'parserOpts.plugins')), ...syntax],
      },
    })
    return result ? { code: result.code, map: result.map } : undefined
  }
  return {
    name: 'vite:babel',
    enforce: 'pre',
    transform: { filter: { id: { include, exclude } }, handler },
  }
}

/** Under pnpm, only the plugin that depends on Babel can find it. */
async function importBabel(context: PluginContext): Promise<Babel> {
  const plugin = await context.resolve('@vitejs/plugin-react', `${context.config.root}/index.html`)
  return (await importProjectPackage(context.config, '@babel/core', plugin?.id)) as Babel
}
