import { isUtf8 } from 'node:buffer'
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs'
import { fail } from '../diagnostics/diagnostic.ts'
import { locateOffset } from '../diagnostics/location.ts'
import { memoryFile } from './memory.ts'
import { extensionOf, isInPackage } from './paths.ts'

/** Well above the largest scripts on npm, and well below the longest string that engines can hold. */
export const MAX_TEXT_BYTES = 128 * 1024 * 1024

/** Most files fit, so reading one takes no `stat` and no allocation. */
const scratch = Buffer.allocUnsafe(256 * 1024)
/** A network file system may stop a read early, but only at the end of a block. */
const BLOCK = 512

/** The one way to read a user's text file. The result has no byte-order mark. */
export function readText(file: string): string {
  const held = memoryFile(file)
  if (held) return decodeText(file, held)
  const descriptor = openSync(file, 'r')
  try {
    return decodeText(file, readBytes(file, descriptor))
  } finally {
    closeSync(descriptor)
  }
}

/** Like `readText`, but nothing where there is no such file. */
export function readTextIfPresent(file: string): string | undefined {
  try {
    return readText(file)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ENOENT' || code === 'ENOTDIR' || code === 'EISDIR') return undefined
    throw error
  }
}

function readBytes(file: string, descriptor: number): Buffer {
  let length = 0
  while (length < scratch.length) {
    const count = readSync(descriptor, scratch, length, scratch.length - length, null)
    length += count
    // Asking again would tell the same for a file on a disk, and doubles the system calls.
    if (count === 0 || (length < scratch.length && length % BLOCK !== 0)) return scratch.subarray(0, length)
  }
  const { size } = fstatSync(descriptor)
  if (size > MAX_TEXT_BYTES) {
    fail('file-too-large', `This file has ${Math.ceil(size / 2 ** 20)} MB, and the limit is 128 MB`, {
      file,
      notes: ['Split it, or import it with "?url" and fetch it when the page runs.'],
    })
  }
  return Buffer.concat([scratch, readFileSync(descriptor)])
}

/** Decodes UTF-8, UTF-16, or the encoding that a stylesheet or page declares. It never guesses a code page. */
function decodeText(file: string, bytes: Buffer): string {
  const wide = utf16Form(bytes)
  if (wide) return decodeAs(file, bytes, wide)
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf
  const text = bytes.toString('utf8', hasMark ? 3 : 0)
  if (!text.includes('\ufffd') || isUtf8(bytes)) return text
  const declared = declaredEncoding(file, text)
  if (declared) return decodeDeclared(file, bytes, declared)
  return isInPackage(file) && isOnlyProseGarbled(file, text) ? text : refuseCodePage(file, text)
}

function utf16Form(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be'
  // With no mark, the ASCII that source files start with shows as every other byte being zero.
  if (bytes.length < 4 || bytes.length % 2 === 1) return undefined
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return 'utf-16le'
  if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return 'utf-16be'
  return undefined
}

function decodeAs(file: string, bytes: Buffer, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true })
    // Unless it streams, Node 20 takes Windows-1252 for Latin-1, which has no "€".
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode()
    // UTF-32 starts like UTF-16, and then reads as a NUL after each character.
    if (text[0] !== '\0') return text
  } catch {
    // An unknown encoding and bytes that do not fit it have the same cure.
  }
  return fail('bad-encoding', `This file is marked as ${encoding}, but cannot be read as that`, {
    file,
    notes: ['Save it as UTF-8.'],
  })
}

const CHARSET_RULE = /(?<=^@charset ["'])[\w-]+/
const CHARSET_TAG = /(?<=<meta\s[^>]{0,200}charset\s{0,9}=\s{0,9}["']?)[\w-]+/i

function declarationPattern(file: string): RegExp | undefined {
  const extension = extensionOf(file)
  if (/^\.(?:css|scss|sass|less)$/.test(extension)) return CHARSET_RULE
  return /^\.html?$/.test(extension) ? CHARSET_TAG : undefined
}

interface Declaration {
  encoding: string
  pattern: RegExp
}

function declaredEncoding(file: string, text: string): Declaration | undefined {
  const pattern = declarationPattern(file)
  const encoding = pattern?.exec(text.slice(0, 1024))?.[0]
  return pattern && encoding && !/^utf/i.test(encoding) ? { encoding, pattern } : undefined
}

/** Volt writes UTF-8, so the declaration has to change with the text. */
function decodeDeclared(file: string, bytes: Buffer, { encoding, pattern }: Declaration): string {
  return decodeAs(file, bytes, encoding).replace(pattern, 'utf-8')
}

/** Old packages have an author's name in Latin-1, which their users cannot mend and no program reads. */
function isOnlyProseGarbled(file: string, text: string): boolean {
  const withoutComments = text.replace(/^[ \t]*(?:\/\/.*|\/\*[^]*?(?:\*\/|(?![^])))/gm, '')
  return file.endsWith('/package.json') || !withoutComments.includes('\ufffd')
}

function refuseCodePage(file: string, text: string): never {
  return fail('bad-encoding', 'This file is not UTF-8', {
    location: locateOffset(file, text, text.indexOf('\ufffd')),
    notes: ['It seems to be saved in a legacy code page, such as Windows-1252. Save it as UTF-8.'],
  })
}
