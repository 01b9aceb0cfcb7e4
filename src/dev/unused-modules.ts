// A build never reads the unused modules of a package without side effects, so a fault in one, such as
// an import of an optional peer, is no error. Dev loads them all, and leaves the faulty ones empty.
import { isInPackage } from '../files/paths.ts'
import { type Ask, askForExport, askForNeeds, type Demand, type Wanted } from '../graph/demand.ts'
import { ancestorsOf, type DevModule } from './dev-module.ts'

/** The modules that a build would read to run the roots and give their export `name`. */
export function neededBy(roots: DevModule[], name?: Wanted): Set<DevModule> {
  const demands = new Map<DevModule, Demand | undefined>()
  const queue = roots.map((root): [DevModule, Wanted | undefined] => [root, name])
  for (const [module, wanted] of queue) {
    const { snapshot } = module
    const ask: Ask = (record, imported) => {
      const target = snapshot!.targets[record]
      const isLazy = snapshot!.compiled.summary.records[record].kind === 'dynamic'
      if (target && !isLazy) queue.push([target, imported])
    }
    if (!demands.has(module)) {
      demands.set(module, snapshot && askForNeeds(snapshot.compiled.summary, !module.isPure, ask))
    }
    const demand = demands.get(module)
    if (demand && wanted !== undefined) askForExport(demand, wanted, ask)
  }
  return new Set(demands.keys())
}

export function isInstalled({ id }: DevModule): boolean {
  return isInPackage(id)
}

/** The installed modules that cannot run. Whatever uses one gets the error, and so is not delivered. */
export function findUnrunnable(broken: Set<DevModule>): Set<DevModule> {
  const faulty = [...broken].filter(isInstalled)
  const needsFaulty = (module: DevModule): boolean => {
    const needed = neededBy([module])
    return faulty.some((each) => needed.has(each))
  }
  return new Set([...ancestorsOf(faulty)].filter(isInstalled).filter(needsFaulty))
}
