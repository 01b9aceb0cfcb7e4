import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { dirname } from 'node:path'

const TEMPORARY = /^\.volt-(\d+)-\w+\.tmp$/
let count = 0

/** A path beside `file` to write to first, so that `file` is always whole. */
export function temporaryFor(file: string): string {
  return `${dirname(file)}/.volt-${process.pid}-${count++}x${Math.random().toString(36).slice(2, 8)}.tmp`
}

/** A list of parts is written as one file, without being joined first. */
export type Contents = string | Uint8Array | Iterable<Uint8Array>

function writeParts(file: string, parts: Iterable<Uint8Array>): void {
  const descriptor = openSync(file, 'w')
  try {
    for (const part of parts) writeFileSync(descriptor, part)
  } finally {
    closeSync(descriptor)
  }
}

const BUSY = process.platform === 'win32' ? ['EBUSY', 'EPERM', 'EACCES'] : ['EBUSY']
const RETRY_MS = [10, 20, 50, 100, 200, 400]

/** Windows lets nobody replace or remove a file that another program has open. Nor can a file that is mounted be replaced. */
export function isBusy(error: unknown): boolean {
  return BUSY.includes((error as NodeJS.ErrnoException).code ?? '')
}

/** A virus scanner soon lets go of a file. A server may not, and then the file is written in place. */
export function replaceFile(temporary: string, file: string): void {
  for (const wait of [...RETRY_MS, 0]) {
    try {
      return renameSync(temporary, file)
    } catch (error) {
      if (!isBusy(error)) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait)
    }
  }
  writeFileSync(file, readFileSync(temporary))
  rmSync(temporary, { force: true })
}

export function writeAtomically(file: string, contents: Contents): void {
  const temporary = temporaryFor(file)
  mkdirSync(dirname(file), { recursive: true })
  try {
    if (typeof contents === 'string' || contents instanceof Uint8Array) writeFileSync(temporary, contents)
    else writeParts(temporary, contents as Iterable<Uint8Array>)
    replaceFile(temporary, file)
  } catch (error) {
    rmSync(temporary, { force: true })
    throw error
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

/** Removes the temporary files that a killed Volt left in a folder. */
export function removeLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const pid = TEMPORARY.exec(name)?.[1]
    if (pid && !isRunning(Number(pid))) rmSync(`${folder}/${name}`, { force: true })
  }
}
