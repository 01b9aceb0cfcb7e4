import { posix } from 'node:path'
import { isExistingFile } from '../../assets/file-url.ts'
import { findProjectPackage, importProjectPackage } from '../../resolve/project-package.ts'
import type { StyleJob } from '../job.ts'

/** Loads the project's own copy of a compiler, and makes the job's result depend on its version. */
export async function loadCompiler<Exports>(
  { context, id }: StyleJob,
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
  return isExistingFile(manifest) || folder === file ? manifest : manifestOf(folder)
}
