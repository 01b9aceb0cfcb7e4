// Shows: Sales
import { BarChart } from 'echarts/charts'
import { GridComponent } from 'echarts/components'
import { init, use } from 'echarts/core'
import { SVGRenderer } from 'echarts/renderers'

use([BarChart, GridComponent, SVGRenderer])
init(document.body, null, { width: 300, height: 200 }).setOption({
  xAxis: { data: ['Sales'] },
  yAxis: {},
  series: [{ type: 'bar', data: [3] }],
})
