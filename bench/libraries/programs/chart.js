// Shows: 2 bars
import { BarController, BarElement, CategoryScale, Chart, LinearScale } from 'chart.js'

Chart.register(BarController, BarElement, CategoryScale, LinearScale)
const canvas = document.body.appendChild(document.createElement('canvas'))
const chart = new Chart(canvas, { type: 'bar', data: { labels: ['a', 'b'], datasets: [{ data: [1, 2] }] } })
document.body.append(`${chart.getDatasetMeta(0).data.length} bars`)
