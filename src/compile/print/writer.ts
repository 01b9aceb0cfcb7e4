import { createIntList, extend, type IntList } from '../../base/int-list.ts'
import type { CompiledModule } from '../compiled-module.ts'

/**
 * A piece is a stretch of output with one origin: its offset, an index into `modules` (-1 for
 * generated text), and the range in that module's code that it stands for. A copy has no end.
 */
export const Piece = { Offset: 0, Module: 1, Start: 2, End: 3, Size: 4 } as const
export const VERBATIM = -1

/** Output under construction. It notes where each piece came from, so a map can be made later, or never. */
export interface Writer {
  parts: string[]
  length: number
  modules: CompiledModule[]
  pieces: IntList
  /** In a library: the start and end of each statement that has no pure annotation, and so need not be parsed for one. */
  unannotated: number[]
}

export function createWriter(expectedPieces = 4): Writer {
  return {
    parts: [],
    length: 0,
    modules: [],
    pieces: createIntList(expectedPieces * Piece.Size),
    unannotated: [],
  }
}

/** Adds punctuation, which counts as part of the piece before it. */
export function append(writer: Writer, text: string): void {
  writer.parts.push(text)
  writer.length += text.length
}

function addPiece(writer: Writer, text: string, module: number, start: number, end: number): void {
  const at = extend(writer.pieces, Piece.Size)
  const { data } = writer.pieces
  data[at + Piece.Offset] = writer.length
  data[at + Piece.Module] = module
  data[at + Piece.Start] = start
  data[at + Piece.End] = end
  append(writer, text)
}

function indexOfModule({ modules }: Writer, module: CompiledModule): number {
  if (modules.length === 0 || modules[modules.length - 1] !== module) modules.push(module)
  return modules.length - 1
}

/** Adds text that has no source. */
export function write(writer: Writer, text: string): void {
  if (text) addPiece(writer, text, -1, 0, 0)
}

/** Adds a range of a module's code. */
export function copy(writer: Writer, module: CompiledModule, start: number, end: number): void {
  if (end > start)
    addPiece(writer, module.summary.code.slice(start, end), indexOfModule(writer, module), start, VERBATIM)
}

/** Adds text that stands for a range of a module's code. */
export function replace(
  writer: Writer,
  module: CompiledModule,
  start: number,
  end: number,
  text: string,
): void {
  if (text) addPiece(writer, text, indexOfModule(writer, module), start, end)
}

export function textOf(writer: Writer): string {
  if (writer.parts.length !== 1) writer.parts = [writer.parts.join('')]
  return writer.parts[0]
}

export function joinWriters(writers: Writer[]): Writer {
  const joined = createWriter(writers.reduce((sum, { pieces }) => sum + pieces.length / Piece.Size, 0))
  for (const writer of writers) {
    const start = extend(joined.pieces, writer.pieces.length)
    const { data, length } = joined.pieces
    data.set(writer.pieces.data.subarray(0, writer.pieces.length), start)
    for (let at = start; at < length; at += Piece.Size) {
      data[at + Piece.Offset] += joined.length
      if (data[at + Piece.Module] >= 0) data[at + Piece.Module] += joined.modules.length
    }
    for (const offset of writer.unannotated) joined.unannotated.push(offset + joined.length)
    joined.modules = joined.modules.concat(writer.modules)
    append(joined, textOf(writer))
  }
  return joined
}

export interface Insertion {
  offset: number
  text: string
}

/** A copy with generated text put in, and the origins of the rest kept. `insertions` are in order. */
export function withInsertions(writer: Writer, insertions: Insertion[]): Writer {
  const result = {
    ...createWriter(writer.pieces.length / Piece.Size + 2 * insertions.length),
    modules: writer.modules,
  }
  const text = textOf(writer)
  const { data, length } = writer.pieces
  let next = 0
  for (let at = 0; at < length; at += Piece.Size) {
    const [offset, module, start, end] = [
      data[at + Piece.Offset],
      data[at + Piece.Module],
      data[at + Piece.Start],
      data[at + Piece.End],
    ]
    const limit = at + Piece.Size < length ? data[at + Piece.Size + Piece.Offset] : text.length
    let from = offset
    const addUpTo = (to: number): void => {
      if (to > from)
        addPiece(result, text.slice(from, to), module, end === VERBATIM ? start + from - offset : start, end)
      from = to
    }
    for (; next < insertions.length && insertions[next].offset <= limit; next++) {
      addUpTo(insertions[next].offset)
      write(result, insertions[next].text)
    }
    addUpTo(limit)
  }
  return result
}
