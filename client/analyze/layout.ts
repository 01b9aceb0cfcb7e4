export interface Box {
  x: number
  y: number
  width: number
  height: number
}

/**
 * A squarified treemap: boxes with areas in proportion to `weights`, which are positive and sorted
 * from large to small. Each row takes boxes for as long as that makes its worst one more square.
 */
export function squarify(weights: number[], width: number, height: number): Box[] {
  const scale = (width * height) / weights.reduce((sum, weight) => sum + weight, 0)
  const areas = weights.map((weight) => weight * scale)
  const boxes: Box[] = []
  let x = 0
  let y = 0
  for (let start = 0; start < areas.length;) {
    const isColumn = width - x >= height - y
    const side = isColumn ? height - y : width - x
    const worstRatio = (total: number, smallest: number): number =>
      Math.max((side * side * areas[start]) / (total * total), (total * total) / (side * side * smallest))
    let total = areas[start]
    let end = start + 1
    while (
      end < areas.length &&
      worstRatio(total + areas[end], areas[end]) <= worstRatio(total, areas[end - 1])
    ) {
      total += areas[end++]
    }
    const thickness = total / side
    for (let offset = 0; start < end; start++) {
      const length = areas[start] / thickness
      boxes.push(
        isColumn
          ? { x, y: y + offset, width: thickness, height: length }
          : { x: x + offset, y, width: length, height: thickness },
      )
      offset += length
    }
    if (isColumn) x += thickness
    else y += thickness
  }
  return boxes
}
