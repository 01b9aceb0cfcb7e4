// What tells Tailwind 3 from Tailwind 4, which is built in.
import { parseJsonObject } from '../../base/files/json.ts'
import { readText } from '../../base/files/text.ts'
import type { StyleJob } from '../job.ts'

export const VERSION_3_SHEET = /^~?tailwindcss\/(?:base|components|screens|variants)(?:\.css)?$/
export const CONFIG_NAMES: string[] = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts'].map(
  (extension) => `tailwind.config.${extension}`,
)
export const NEEDS_VERSION_3 =
  'This is written for Tailwind 3, and only Tailwind 4 is built in. Run `volt add tailwindcss@3`, or `volt install` if package.json lists that version.'

/** The project's own Tailwind, if it has one. */
export async function findInstalledTailwind({
  context,
  id,
}: StyleJob): Promise<{ manifest: string; major: number } | undefined> {
  const found = await context.resolve('tailwindcss/package.json', id)
  if (!found || found.external) return undefined
  context.addWatchFile(found.id)
  const { version } = parseJsonObject(found.id, readText(found.id), 'bad-package-json')
  return { manifest: found.id, major: parseInt(String(version)) }
}
