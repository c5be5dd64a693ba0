-- Put this in Neovim's `plugin` folder, or its lines in `init.lua`.
local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.opg",
  callback = function()
    vim.bo.filetype = "opg"
    local start = vim.lsp.start or vim.lsp.start_client -- the latter for Neovim 0.7
    client = client or start({ name = "opgen", cmd = { "opgen", "lsp" }, root_dir = vim.fn.getcwd() })
    vim.lsp.buf_attach_client(0, client)
  end,
})
