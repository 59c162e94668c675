-- Add this to init.lua. It attaches `sx lsp` to every source file that sx compiles.
local filetypes = { sx = "sx", xe = "xe", esq = "esque", sls = "stack", maxon = "maxon" }
local client

for extension, filetype in pairs(filetypes) do
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
    pattern = "*." .. extension,
    callback = function()
      vim.bo.filetype = filetype
      local server = { name = "sx", cmd = { "sx", "lsp" }, root_dir = vim.fn.getcwd() }
      if vim.lsp.start then -- Neovim 0.8 and later
        vim.lsp.start(server)
      else
        client = client or vim.lsp.start_client(server)
        vim.lsp.buf_attach_client(0, client)
      end
    end,
  })
end
