// Writes an executable for a target, and the checksums of a folder.
import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { run } from '../run.js'
import { fetchAddons, fetchBun } from './parts.js'
import { checkSignature, withoutSignature } from './signature.js'
import { hostTarget, TARGETS } from './targets.js'

/** The values of `--target`, each of which may be a list or `all`. */
export function targetsOf(values) {
  const names = values.flatMap((name) => (name === 'all' ? Object.keys(TARGETS) : name.split(',')))
  const unknown = [hostTarget(), ...names].find((name) => !Object.hasOwn(TARGETS, name))
  if (unknown === undefined) return names
  console.error(`"${unknown}" is not a target. There are: ${Object.keys(TARGETS).join(', ')}, all.`)
  process.exit(2)
}

/** An Intel Mac runs a program with no signature. No Mac runs one with a wrong one. */
function settleSignature(target, file) {
  const binary = readFileSync(file)
  const mayBeUnsigned = target === 'darwin-x64'
  if (mayBeUnsigned && checkSignature(binary) === 'invalid') writeFileSync(file, withoutSignature(binary))
  const verdict = checkSignature(readFileSync(file))
  if (verdict !== 'valid' && !(mayBeUnsigned && verdict === 'none'))
    throw new Error(`The signature of ${file} is ${verdict}`)
}

/** Gives the file's path, which for Windows gains `.exe`. */
export function writeExecutable(target, path) {
  const outfile = target.startsWith('windows') ? `${path}.exe` : path
  const job = { target: `bun-${target}`, runtime: fetchBun(target), addons: fetchAddons(target), outfile }
  run(fetchBun(hostTarget()), ['scripts/exe/compile.js', JSON.stringify(job)])
  if (target.startsWith('darwin')) settleSignature(target, outfile)
  return outfile
}

export function writeChecksums(folder, names) {
  const lineOf = (name) =>
    `${createHash('sha256')
      .update(readFileSync(join(folder, name)))
      .digest('hex')}  ${name}\n`
  writeFileSync(join(folder, 'SHA256SUMS'), names.toSorted().map(lineOf).join(''))
}
