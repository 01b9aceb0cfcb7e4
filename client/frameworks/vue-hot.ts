type Exports = Record<string, unknown> | undefined

/** Vue's development build provides it. */
declare const __VUE_HMR_RUNTIME__:
  | {
      createRecord(id: string, component: unknown): void
      reload(id: string, component: unknown): void
      rerender(id: string, render: unknown): void
    }
  | undefined

/** A new script mounts the component again. A new template only renders it again, with its state. */
export function acceptComponent(
  hot: FrameworkHot,
  id: string,
  component: unknown,
): { onTemplate(next: Exports): void } {
  const runtime = typeof __VUE_HMR_RUNTIME__ === 'undefined' ? undefined : __VUE_HMR_RUNTIME__
  const giveUp = (): void => hot.invalidate("Vue's development build is not in use")
  runtime?.createRecord(id, component)

  let isReplaced = false
  hot.dispose(() => (isReplaced = true))
  hot.accept((next) => {
    if (!runtime) giveUp()
    else if (next) runtime.reload(id, next.default)
  })
  return {
    onTemplate(next) {
      // A template that comes with a new script may use names that the old state lacks.
      if (!next || isReplaced) return
      if (runtime) runtime.rerender(id, next.render)
      else giveUp()
    },
  }
}
