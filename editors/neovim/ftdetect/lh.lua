vim.filetype.add({ extension = { lh = "lh" } })
