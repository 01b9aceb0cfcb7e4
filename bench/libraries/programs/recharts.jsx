// Shows: Sales
import { Bar, BarChart, XAxis } from 'recharts'
import { createRoot } from 'react-dom/client'

createRoot(document.body).render(
  <BarChart width={300} height={200} data={[{ name: 'Sales', value: 3 }]}>
    <XAxis dataKey="name" />
    <Bar dataKey="value" />
  </BarChart>,
)
