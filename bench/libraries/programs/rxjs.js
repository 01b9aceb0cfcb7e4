// Shows: 46
import { filter, map, of } from 'rxjs'

of(1, 2, 3)
  .pipe(
    filter((number) => number > 1),
    map((number) => number * 2),
  )
  .subscribe((number) => document.body.append(number))
