/** Svelte swaps the component itself. What `<script module>` exports, only its importers can take anew. */
export function watchModuleScript(hot: FrameworkHot, hash: string): void {
  hot.data.moduleScript = hash
  hot.accept(() => {
    if (hot.data.moduleScript !== hash) hot.invalidate('its module script changed')
  })
}
