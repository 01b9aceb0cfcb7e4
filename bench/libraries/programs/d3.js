// Shows: 50
import { scaleLinear, select } from 'd3'

select('body')
  .append('p')
  .transition()
  .duration(0)
  .text(scaleLinear([0, 10], [0, 100])(5))
