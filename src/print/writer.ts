import { createIntList, extend, type IntList } from '../files/int-list.ts'
import type { CompiledModule } from '../graph/module.ts'

/**
 * A piece is a stretch of output with one origin: its offset, an index into `modules` (-1 for
 * generated text), the range in that module's code, and whether it is that range verbatim.
 */
export const Piece = { Offset: 0, Module: 1, Start: 2, End: 3, Verbatim: 4, Size: 5 } as const

/** Output under construction. It notes where each piece came from, so a map can be made later, or never. */
export interface Writer {
  parts: string[]
  length: number
  modules: CompiledModule[]
  pieces: IntList
}

export function createWriter(): Writer {
  return { parts: [], length: 0, modules: [], pieces: createIntList() }
}

function addPiece(
  writer: Writer,
  text: string,
  module: number,
  start: number,
  end: number,
  verbatim: number,
): void {
  const at = extend(writer.pieces, Piece.Size)
  const { data } = writer.pieces
  data[at + Piece.Offset] = writer.length
  data[at + Piece.Module] = module
  data[at + Piece.Start] = start
  data[at + Piece.End] = end
  data[at + Piece.Verbatim] = verbatim
  writer.parts.push(text)
  writer.length += text.length
}

function indexOfModule({ modules }: Writer, module: CompiledModule): number {
  if (modules.length === 0 || modules[modules.length - 1] !== module) modules.push(module)
  return modules.length - 1
}

/** Adds text that has no source. */
export function write(writer: Writer, text: string): void {
  if (text) addPiece(writer, text, -1, 0, 0, 0)
}

/** Adds a range of a module's code. */
export function copy(writer: Writer, module: CompiledModule, start: number, end: number): void {
  if (end > start)
    addPiece(writer, module.summary.code.slice(start, end), indexOfModule(writer, module), start, end, 1)
}

/** Adds text that stands for a range of a module's code. */
export function replace(
  writer: Writer,
  module: CompiledModule,
  start: number,
  end: number,
  text: string,
): void {
  if (text) addPiece(writer, text, indexOfModule(writer, module), start, end, 0)
}

export function textOf(writer: Writer): string {
  if (writer.parts.length !== 1) writer.parts = [writer.parts.join('')]
  return writer.parts[0]
}

/** Puts all of `head` in front of what the writer has. */
export function prepend(writer: Writer, head: Writer): void {
  const { pieces } = writer
  const headLength = head.pieces.length
  extend(pieces, headLength)
  const { data, length } = pieces
  data.copyWithin(headLength, 0, length - headLength)
  data.set(head.pieces.data.subarray(0, headLength))
  for (let at = 0; at < length; at += Piece.Size) {
    if (at >= headLength) data[at + Piece.Offset] += head.length
    else if (data[at + Piece.Module] >= 0) data[at + Piece.Module] += writer.modules.length
  }
  writer.modules.push(...head.modules)
  writer.parts.unshift(textOf(head))
  writer.length += head.length
}

/** The part of a writer's text between two offsets at which pieces start. */
export function sliceWriter(writer: Writer, start: number, end: number): Writer {
  const { data, length } = writer.pieces
  const pieceAt = (offset: number): number => {
    let low = 0
    for (let high = length / Piece.Size; low < high;) {
      const middle = (low + high) >> 1
      if (data[middle * Piece.Size] < offset) low = middle + 1
      else high = middle
    }
    return low * Piece.Size
  }
  const pieces = data.slice(pieceAt(start), pieceAt(end))
  const slice: Writer = {
    parts: [textOf(writer).slice(start, end)],
    length: end - start,
    modules: [],
    pieces: { data: pieces, length: pieces.length },
  }
  for (let at = 0; at < pieces.length; at += Piece.Size) {
    pieces[at + Piece.Offset] -= start
    const module = pieces[at + Piece.Module]
    if (module >= 0) pieces[at + Piece.Module] = indexOfModule(slice, writer.modules[module])
  }
  return slice
}
