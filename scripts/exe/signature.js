// The code signature of a macOS executable. Bun adds Volt to its own binary, and signs the result again only for arm64.
import { createHash } from 'node:crypto'

const HEADER_SIZE = 32
const [SEGMENT, SIGNATURE] = [0x19, 0x1d]
const CODE_DIRECTORY = 0xfade0c02
const DIGESTS = { 1: 'sha1', 2: 'sha256' }

/** The offset of each load command, with its kind. */
function commandsOf(binary) {
  const commands = []
  for (let at = HEADER_SIZE; commands.length < binary.readUInt32LE(16); at += binary.readUInt32LE(at + 4))
    commands.push({ kind: binary.readUInt32LE(at), at })
  return commands
}

function signatureOf(binary) {
  const command = commandsOf(binary).find(({ kind }) => kind === SIGNATURE)
  return command && { at: command.at, start: binary.readUInt32LE(command.at + 8) }
}

/** As the kernel does, this hashes every page before the signature again. */
function holds(directory, binary, start) {
  const [hashes, count, limit] = [16, 28, 32].map((at) => directory.readUInt32BE(at))
  const [size, digest, pageSize] = [directory[36], DIGESTS[directory[37]], 2 ** directory[39]]
  if (limit !== start || count !== Math.ceil(limit / pageSize)) return false
  return Array.from({ length: count }).every((_, page) => {
    const hash = createHash(digest)
      .update(binary.subarray(page * pageSize, Math.min(limit, (page + 1) * pageSize)))
      .digest()
    return hash.compare(directory, hashes + page * size, hashes + (page + 1) * size, 0, size) === 0
  })
}

/** `valid`, `invalid` or `none`. */
export function checkSignature(binary) {
  const signature = signatureOf(binary)
  if (!signature) return 'none'
  const blobs = binary.subarray(signature.start)
  const directories = Array.from({ length: blobs.readUInt32BE(8) }, (_, index) =>
    blobs.subarray(blobs.readUInt32BE(16 + index * 8)),
  ).filter((blob) => blob.readUInt32BE(0) === CODE_DIRECTORY)
  return directories.length > 0 && directories.every((directory) => holds(directory, binary, signature.start))
    ? 'valid'
    : 'invalid'
}

/** What `codesign --remove-signature` does. The signature is the end of the last segment, and of the file. */
export function withoutSignature(signed) {
  const { at, start } = signatureOf(signed)
  const binary = Buffer.from(signed.subarray(0, start))
  const last = commandsOf(binary).find(
    (command) =>
      command.kind === SEGMENT && binary.toString('latin1', command.at + 8, command.at + 18) === '__LINKEDIT',
  )
  binary.writeBigUInt64LE(BigInt(start) - binary.readBigUInt64LE(last.at + 40), last.at + 48)
  const [size, end] = [binary.readUInt32LE(at + 4), HEADER_SIZE + binary.readUInt32LE(20)]
  binary.copyWithin(at, at + size, end).fill(0, end - size, end)
  binary.writeUInt32LE(binary.readUInt32LE(16) - 1, 16)
  binary.writeUInt32LE(end - size - HEADER_SIZE, 20)
  return binary
}
