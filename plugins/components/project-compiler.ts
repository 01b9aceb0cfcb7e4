import { dirname } from 'node:path'
import type { Config } from '../../src/config/config.ts'
import { withoutQuery } from '../../src/files/paths.ts'
import type { PluginContext } from '../../src/pipeline/plugin.ts'
import {
  createNodeResolver,
  resolveForNode,
  importPackageFile,
  importProjectPackage,
} from '../../src/resolve/project-package.ts'

export type CompilerLoader<Compiler> = (context: PluginContext, id: string) => Promise<Compiler>

/** Loads the compiler that belongs to the runtime which a component will import. */
export function createCompilerLoader<Compiler>(
  config: Config,
  name: string,
  entry: string,
): CompilerLoader<Compiler> {
  const byFolder = new Map<string, Promise<{ compiler: Compiler; manifest: string | undefined }>>()

  async function find(file: string): Promise<{ compiler: Compiler; manifest: string | undefined }> {
    // The build for `require` is one file, and loads several times faster than hundreds of modules do.
    const bundled = createNodeResolver(config).resolve(`${name}/${entry}`, file, 'require')
    const compiler = await (bundled
      ? importPackageFile(bundled.id)
      : importProjectPackage(config, `${name}/${entry}`, file))
    return { compiler: compiler as Compiler, manifest: resolveForNode(config, `${name}/package.json`, file) }
  }

  return async (context, id) => {
    const file = withoutQuery(id)
    const folder = dirname(file)
    if (!byFolder.has(folder)) byFolder.set(folder, find(file))
    try {
      const { compiler, manifest } = await byFolder.get(folder)!
      // Another version of the compiler gives other code.
      if (manifest) context.addWatchFile(manifest)
      return compiler
    } catch (error) {
      byFolder.delete(folder)
      throw error
    }
  }
}
