// Shows: Save
import { Button, TextField } from '@mui/material'
import { createRoot } from 'react-dom/client'

createRoot(document.body).render(
  <>
    <TextField />
    <Button>Save</Button>
  </>,
)
