// Runs under Bun, and packs lib/ with its dependencies into one executable. Bun bundles only Volt itself.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { repository } from '../run.js'
import { staticImports } from './static-imports.js'

const { target, runtime, addons, outfile } = JSON.parse(process.argv[2])

await Bun.build({
  entrypoints: [join(repository, 'scripts/exe/launch.js'), ...findWorkers()],
  // Everything lies in one folder there, so a worker is still found beside the code that starts it.
  naming: { entry: '[name].[ext]' },
  target: 'bun',
  format: 'esm',
  // A command loads only the chunks that it uses, and parses none of them.
  splitting: true,
  bytecode: true,
  // Names stay, for stack traces and for libraries that read `constructor.name`.
  minify: { whitespace: true, syntax: true },
  // Bun would otherwise fix this to what it is now.
  define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV' },
  plugins: [staticImports(addons)],
  compile: {
    target,
    outfile,
    executablePath: runtime,
    execArgv: [
      // Node says nothing of deprecated calls in packages, but here none of them lies in node_modules.
      '--no-deprecation',
      // Without `autoloadDotenv`, Bun writes NODE_ENV as it was at launch into every file that it loads,
      // on every thread, unless it has a definition already (oven-sh/bun#38672).
      '--define=process.env.NODE_ENV=globalThis.process.env.NODE_ENV',
    ],
    // Volt has its own rules for .env files, and a project's bunfig.toml is not meant for it.
    autoloadDotenv: false,
    autoloadBunfig: false,
    // For the `exports` of the plugins and compilers that a project brings.
    autoloadPackageJson: true,
  },
})

function findWorkers() {
  const folder = join(repository, 'lib')
  const files = readdirSync(folder, { recursive: true }).filter((file) =>
    /^(?:src|plugins)\b.*\.js$/.test(file),
  )
  const workers = files.flatMap((file) => {
    const urls = readFileSync(join(folder, file), 'utf8').matchAll(
      /new URL\('(\.\/[\w-]+\.js)', import\.meta\.url\)/g,
    )
    return [...urls].map(([, worker]) => join(folder, dirname(file), worker))
  })
  return [...new Set(workers)]
}
