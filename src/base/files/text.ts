import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { fail } from '../diagnostics/diagnostic.ts'
import { locateOffset } from '../diagnostics/location.ts'
import { memoryFile } from './memory.ts'
import { extensionOf, isInPackage } from './paths.ts'

/** Well above the largest scripts on npm, and well below the longest string that engines can hold. */
export const MAX_TEXT_BYTES = 128 * 1024 * 1024

/** The one way to read a user's text file. The result has no byte-order mark. */
export function readText(file: string): string {
  const held = memoryFile(file)
  if (held) return decodeText(file, held)
  // Nearly every file is plain UTF-8, which one native call reads and decodes.
  const text = readAsUtf8(file)
  if (text !== undefined) return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text
  refuseIfTooLarge(file)
  return decodeText(file, readFileSync(file))
}

/** Nothing if the file has to be looked at more closely. */
function readAsUtf8(file: string): string | undefined {
  try {
    const text = readFileSync(file, 'utf8')
    const mayBeWide = text[0] === '\0' || text[1] === '\0'
    return text.length > MAX_TEXT_BYTES / 3 || mayBeWide || text.includes('\ufffd') ? undefined : text
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error
    return undefined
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

function refuseIfTooLarge(file: string): void {
  const { size } = statSync(file)
  if (size > MAX_TEXT_BYTES) {
    fail('file-too-large', `This file has ${Math.ceil(size / 2 ** 20)} MB, and the limit is 128 MB`, {
      file,
      notes: ['Split it, or import it with "?url" and fetch it when the page runs.'],
    })
  }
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
