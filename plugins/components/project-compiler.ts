import { existsSync } from 'node:fs'
import { dirname } from 'node:path'
import type { Config, PluginContext } from '../../src/index.ts'
import {
  createNodeResolver,
  importPackageFile,
  importProjectPackage,
  isFileId,
  packageHolders,
  withoutQuery,
} from '../kit.ts'

export type CompilerLoader<Compiler> = (context: PluginContext, id: string) => Promise<Compiler>

/** Loads the compiler that belongs to the runtime which a component will import. */
export function createCompilerLoader<Compiler>(
  config: Config,
  name: string,
  entry: string,
): CompilerLoader<Compiler> {
  const byFolder = new Map<string, Promise<Compiler>>()
  let resolver: ReturnType<typeof createNodeResolver> | undefined

  async function find(file: string): Promise<Compiler> {
    // The build for `require` is one file, and loads several times faster than hundreds of modules do.
    const bundled = (resolver ??= createNodeResolver(config)).resolve(`${name}/${entry}`, file, 'require')
    return (await (bundled
      ? importPackageFile(bundled.id)
      : importProjectPackage(config, `${name}/${entry}`, file))) as Compiler
  }

  return async (context, id) => {
    const file = withoutQuery(id)
    const folder = dirname(file)
    if (!byFolder.has(folder)) byFolder.set(folder, find(file))
    // Another version gives other code, and it may be installed in any of these places.
    const folders = isFileId(file) ? [folder, config.root] : [config.root]
    for (const from of folders) {
      const manifests = packageHolders(from, config.resolveDirs).map(
        (holder) => `${holder}/${name}/package.json`,
      )
      const found = manifests.findIndex((manifest) => existsSync(manifest))
      manifests.slice(0, found < 0 ? undefined : found + 1).forEach(context.addWatchFile)
      if (found >= 0) break
    }
    try {
      return await byFolder.get(folder)!
    } catch (error) {
      byFolder.delete(folder)
      resolver = undefined
      throw error
    }
  }
}
