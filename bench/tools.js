// The programs that are timed, and how each is told to make a minified build with source maps.
import { existsSync, readdirSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { repository, run } from '../scripts/run.js'

const folder = join(repository, 'bench')
const installed = (...path) => join(folder, 'node_modules', ...path)
const modified = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0
const EXE = process.platform === 'win32' ? '.exe' : ''

export const VITE_BUNDLED = 'Vite bundledDev'

export function installPackages(cwd) {
  if (modified(join(cwd, 'node_modules/.package-lock.json')) < modified(join(cwd, 'package-lock.json')))
    run('npm', ['ci', '--ignore-scripts'], { cwd })
}

/** Installs the peers if need be, and builds the executable afresh so that it is today's. */
export function prepareTools({ withExecutable }) {
  installPackages(folder)
  if (withExecutable) run(process.execPath, ['scripts/build-exe.js'])
}

/** A native program among a scope's packages, of which npm installs only this platform's. */
function nativeProgram(scope, name) {
  const packages = readdirSync(installed(scope)).sort()
  const candidates = packages.flatMap((each) =>
    ['bin', ''].map((bin) => installed(scope, each, bin, name + EXE)),
  )
  return candidates.find((file) => existsSync(file))
}

export const bunProgram = () => nativeProgram('@oven', 'bun')

const volt = (name, ...program) => ({
  name,
  isVolt: true,
  cache: '.volt',
  build: (_input, outdir) => [...program, 'build', '--outdir', outdir],
  watch: (_input, outdir) => [...program, 'build', '--watch', '--outdir', outdir],
  dev: (port) => [...program, 'dev', '--host', '127.0.0.1', '--port', port],
})

/** `other` is the path of an executable to compare with, such as the last release's. */
export function volts({ withExecutable, withNode, other }) {
  return [
    withExecutable && volt('Volt executable', join(repository, `release/volt${EXE}`)),
    withNode && volt('Volt on Node', process.execPath, join(repository, 'bin/volt.js')),
    other && volt('Other executable', resolve(other)),
  ].filter(Boolean)
}

const viteProgram = [process.execPath, installed('vite/bin/vite.js')]

export const vite = {
  name: 'Vite',
  cache: 'node_modules/.vite',
  build: (_input, outdir) => [...viteProgram, 'build', '--outDir', outdir],
  dev: (port) => [...viteProgram, '--host', '127.0.0.1', '--port', port, '--strictPort'],
}

export const viteBundled = { ...vite, name: VITE_BUNDLED, env: { BUNDLED_DEV: '1' } }

/** These take a script and no page, so they build only the inputs that have an `entry`. */
export const bundlers = [
  {
    name: 'Rolldown',
    build: ({ entry }, outdir) => [
      process.execPath,
      installed('rolldown/bin/cli.mjs'),
      entry,
      ...`--dir ${outdir} --platform browser --minify --sourcemap`.split(' '),
    ],
  },
  {
    name: 'esbuild',
    watch: ({ entry }, outdir) => [process.execPath, join(folder, 'esbuild-watch.js'), entry, outdir],
    build: ({ entry }, outdir) => [
      nativeProgram('@esbuild', 'esbuild'),
      entry,
      ...`--outdir=${outdir} --bundle --format=esm --splitting --jsx=automatic --minify --sourcemap`.split(
        ' ',
      ),
    ],
  },
  {
    name: 'Bun',
    build: ({ entry }, outdir) => [
      bunProgram(),
      ...`build ${entry} --outdir=${outdir} --splitting --production --sourcemap`.split(' '),
    ],
  },
]
