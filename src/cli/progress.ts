const QUIET_MS = 1000
const REDRAW_MS = 80
const CLEAR_LINE = '\r\x1b[2K'
const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏'

export interface Progress {
  update(stage: string, modules?: number): void
  stop(): void
}

/** One line on a terminal, from the moment that a build has taken a second. Nothing elsewhere. */
export function showProgress(
  stream: { isTTY?: boolean; write(text: string): unknown },
  startedAt: number,
): Progress | undefined {
  if (!stream.isTTY || process.env.TERM === 'dumb') return undefined
  let stage = 'Building'
  let modules: number | undefined
  let nextDraw = startedAt + QUIET_MS
  let frames = 0

  function draw(): void {
    const now = performance.now()
    if (now < nextDraw) return
    nextDraw = now + REDRAW_MS
    const count = modules ? `, ${modules.toLocaleString('en')} modules` : ''
    const seconds = ((now - startedAt) / 1000).toFixed(1)
    // The cursor goes back to the start, so whatever a plugin prints meanwhile replaces the line.
    stream.write(`${CLEAR_LINE}${SPINNER[frames++ % SPINNER.length]} ${stage}${count} (${seconds} s)\r`)
  }

  // Timers do not fire during synchronous work, so updates draw too.
  const timer = setInterval(draw, REDRAW_MS / 2).unref()
  return {
    update(newStage, newModules = modules) {
      stage = newStage
      modules = newModules
      draw()
    },
    stop() {
      clearInterval(timer)
      if (frames > 0) stream.write(CLEAR_LINE)
    },
  }
}
