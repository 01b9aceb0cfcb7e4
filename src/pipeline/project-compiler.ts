import { existsSync } from 'node:fs'
import { posix } from 'node:path'
import { findProjectPackage, importProjectPackage } from '../resolve/project-package.ts'
import type { PluginContext } from './plugin.ts'

/** Loads the project's own copy of a compiler, and makes the step's result depend on its version. */
export async function loadCompiler<Exports>(
  { context, id }: { context: PluginContext; id: string },
  name: string,
  importer = id,
): Promise<Exports> {
  const compiler = await importProjectPackage<Exports>(context.config, name, importer)
  context.addWatchFile(`${context.config.projectDir}/node_modules/${name}/package.json`)
  context.addWatchFile(manifestOf(findProjectPackage(context.config, [name], importer)!.file))
  return compiler
}

/** The nearest package.json above a file. */
function manifestOf(file: string): string {
  const folder = posix.dirname(file)
  const manifest = `${folder}/package.json`
  return existsSync(manifest) || folder === file ? manifest : manifestOf(folder)
}
