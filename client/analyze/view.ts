import type { Report, Sizes } from './report.ts'
import type { Item } from './tree.ts'

export interface ViewState {
  /** The item that fills the map. */
  zoom: Item
  selected?: Item
  metric: keyof Sizes
  /** The modules that the search finds. Unset while there is no search. */
  matches?: Item[]
}

/** What the map and the side panel draw from, and how they change it. */
export interface View extends ViewState {
  report: Report
  root: Item
  update(change: Partial<ViewState>): void
}
