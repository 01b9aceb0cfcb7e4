import { toPosix } from '../files/paths.ts'
import { errorOf, messageOf, VoltError, type Diagnostic } from './diagnostic.ts'

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'Permission denied',
  EPERM: 'Permission denied',
  EROFS: 'The file system is read-only',
  ENOSPC: 'The disk is full',
  EDQUOT: 'The disk quota is used up',
  ENOENT: 'No such file or folder',
  ENOTDIR: 'A part of this path is a file, not a folder',
  EISDIR: 'This is a folder, not a file',
  ELOOP: 'This path goes through a symbolic link that leads back to itself',
  ENAMETOOLONG: 'The path is too long',
  EMFILE: 'Too many files are open',
}

/** What to show for anything that was thrown. Only a fault of Volt's own comes with a stack. */
export function diagnosticsOf(error: unknown): Diagnostic[] {
  if (error instanceof VoltError) return error.diagnostics
  const {
    code = '',
    syscall,
    path,
    stack,
  }: Partial<NodeJS.ErrnoException> = error instanceof Error ? error : {}
  if (syscall) {
    const message = Object.hasOwn(SYSTEM_CAUSES, code)
      ? `${SYSTEM_CAUSES[code]} (${syscall}: ${code})`
      : messageOf(error)
    return [errorOf('system-error', message, { file: path && toPosix(path) })]
  }
  const frames = (stack ?? '').split('\n').filter((line) => /^\s+at /.test(line))
  const notes = ['This is a fault in Volt or in a plugin.', ...frames.map((line) => line.trim())]
  return [errorOf('internal-error', messageOf(error), { notes })]
}
