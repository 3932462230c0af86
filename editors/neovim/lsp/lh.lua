-- Neovim 0.11 and later merge this with what the user gives `vim.lsp.config("lh", …)`.
return require("lh.config").defaults()
