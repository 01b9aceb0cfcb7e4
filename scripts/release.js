// Writes all that a release consists of into one folder, to be uploaded as it is.
//
//   node scripts/release.js [--target NAME]... [--out FOLDER]
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { create } from 'tar'
import { targetsOf, writeChecksums, writeExecutable } from './exe/executables.js'
import { repository, run } from './run.js'

const INSTALLERS = ['install.sh', 'install.ps1']

const { name, version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
const { values } = parseArgs({
  options: { target: { type: 'string', multiple: true }, out: { type: 'string' } },
})
const out = resolve(values.out ?? join(repository, 'release', version))

async function writeArchive(target) {
  const folder = mkdtempSync(join(tmpdir(), 'volt-release-'))
  const archive = `volt-${target}.tar.gz`
  try {
    copyFileSync(join(repository, 'LICENSE'), join(folder, 'LICENSE'))
    const program = basename(writeExecutable(target, join(folder, 'volt')))
    await create({ cwd: folder, file: join(out, archive), gzip: true, portable: true }, [program, 'LICENSE'])
  } finally {
    rmSync(folder, { recursive: true })
  }
  return archive
}

mkdirSync(out, { recursive: true })
const files = [...INSTALLERS, `${name}-${version}.tgz`]
for (const target of targetsOf(values.target ?? ['all'])) files.push(await writeArchive(target))
for (const installer of INSTALLERS)
  copyFileSync(join(repository, 'scripts/installers', installer), join(out, installer))
run('npm', ['pack', '--ignore-scripts', '--loglevel=error', '--pack-destination', out], {
  stdio: ['ignore', 'ignore', 'inherit'],
})
writeChecksums(out, files)
console.log([`In ${out}:`, ...files.toSorted(), 'SHA256SUMS'].join('\n  '))
