// Shows: 12
import { map, pipe, sum } from 'ramda'

document.body.append(
  pipe(
    map((number) => number * 2),
    sum,
  )([1, 2, 3]),
)
