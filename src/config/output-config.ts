// The settings for what a build writes.
import { nearestManifest } from '../base/files/workspace.ts'
import type { ConfigProblem } from './checks.ts'
import type { Config } from './config.ts'
import { splitTargets } from './schema.ts'
import type { UserConfig } from './user-config.ts'

const OUTPUT_DEFAULTS = {
  format: 'esm' as Config['format'],
  preserveModules: false,
  globalName: undefined as string | undefined,
  minify: true,
  hash: true,
  codeSplitting: true,
  stableChunks: true,
  sourcemap: true as Config['sourcemap'],
  workerFormat: undefined as Config['workerFormat'],
  fileNames: {} as Config['fileNames'],
  emptyOutdir: false,
  inlineLimit: 4096 as Config['inlineLimit'],
  keepNames: false,
  dropConsole: false,
  banner: '',
  footer: '',
  chunks: {} as Config['chunks'],
  manifest: 'manifest.json' as Config['manifest'],
  keep: 1,
  compress: [] as Config['compress'],
}

type Output = typeof OUTPUT_DEFAULTS &
  Pick<
    Config,
    'target' | 'budgets' | 'scriptExtension' | 'unwrapsDefault' | 'writesPageFiles' | 'copiesPublicDir'
  >

/** Keys that cannot hold together. */
export function outputProblems({
  platform,
  format = 'esm',
  preserveModules,
  codeSplitting,
  chunks,
  bundleDependencies,
}: UserConfig): ConfigProblem[] {
  const problems: ConfigProblem[] = []
  const refuse = (key: string, message: string): number => problems.push({ path: [key], message })
  if (preserveModules && (format === 'iife' || format === 'umd'))
    refuse('preserveModules', `"preserveModules" needs the format esm or cjs, as ${format} is one file`)
  if (preserveModules && (codeSplitting === false || chunks))
    refuse(
      'preserveModules',
      `"preserveModules" writes a file for each module, so take out "${chunks ? 'chunks' : 'codeSplitting'}"`,
    )
  if (platform === 'node' && format === 'iife')
    refuse('format', 'An iife script cannot import in Node. Use the format esm or cjs')
  if (platform !== 'node' && bundleDependencies !== undefined && bundleDependencies !== true)
    refuse(
      'bundleDependencies',
      `"bundleDependencies" is for platform: 'node'. For a browser, name what stays an import in "external"`,
    )
  return problems
}

/** `neighbours` are the earlier configs of a list that write to the same folder. */
function scriptExtensionOf(
  { format = 'esm', platform }: UserConfig,
  projectDir: string,
  neighbours: Config[],
): string {
  const isPackageType = (type: string): boolean => nearestManifest(projectDir).type === type
  if (format === 'cjs') return isPackageType('module') || neighbours.length > 0 ? '.cjs' : '.js'
  const others = neighbours.filter((other) => other.format !== format)
  if (format === 'esm') {
    const isTaken = others.some(({ scriptExtension }) => scriptExtension === '.js')
    return isTaken || (platform === 'node' && isPackageType('commonjs')) ? '.mjs' : '.js'
  }
  if (others.length === 0) return '.js'
  return format === 'umd' && isPackageType('module') ? '.umd.cjs' : `.${format}.js`
}

export function outputConfig(user: UserConfig, projectDir: string, neighbours: Config[]): Output {
  const isServer = user.platform === 'node'
  const manifest = neighbours.length > 0 ? `manifest-${neighbours.length + 1}.json` : OUTPUT_DEFAULTS.manifest
  const chosen = Object.entries(OUTPUT_DEFAULTS).map(([key, fallback]) => [
    key,
    user[key as keyof UserConfig] ?? fallback,
  ])
  const target = splitTargets(user.target ?? []).map((name) => (name === 'es6' ? 'es2015' : name))
  return {
    ...(Object.fromEntries(chosen) as typeof OUTPUT_DEFAULTS),
    manifest: user.manifest === true ? manifest : (user.manifest ?? manifest),
    // Such files are started or imported by their names.
    hash: user.hash ?? !(isServer || user.preserveModules),
    scriptExtension: scriptExtensionOf(user, projectDir, neighbours),
    unwrapsDefault: false,
    writesPageFiles: !isServer,
    copiesPublicDir: !isServer,
    target: target.length > 0 ? lowestTargets(target) : ['es2022'],
    budgets: typeof user.budgets === 'number' ? { '*': user.budgets } : (user.budgets ?? {}),
  }
}

/** OXC takes each engine once. Of two versions, the older is the one that counts. */
function lowestTargets(targets: string[]): string[] {
  const engineOf = (name: string): string => name.replace(/next$|[\d.]+$/, '')
  const oldestFirst = targets.toSorted((a, b) => a.localeCompare(b, 'en', { numeric: true }))
  return [...new Set(targets.map((name) => oldestFirst.find((other) => engineOf(other) === engineOf(name))!))]
}
