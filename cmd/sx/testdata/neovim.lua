-- Uses the open buffer as a person would, and writes down what Neovim was told.
local function visit()
  local patience = 120000
  vim.api.nvim_buf_set_lines(0, 2, 2, false, { '    print("😀{}", missing);' })
  vim.wait(patience, function() return #vim.diagnostic.get(0) > 0 end)
  local problem = vim.diagnostic.get(0)[1]

  local function ask(method)
    local _, reply = next(vim.lsp.buf_request_sync(0, method, vim.lsp.util.make_position_params(0, "utf-16"), patience))
    return reply.result
  end
  vim.fn.search("twice")
  local definition = ask("textDocument/definition")
  return {
    vim.bo.filetype,
    vim.fn.getline(problem.lnum + 1):sub(problem.col + 1, problem.end_col),
    vim.split(ask("textDocument/hover").contents.value, "\n")[2],
    vim.fn.fnamemodify(vim.uri_to_fname(definition.uri), ":t") .. ":" .. definition.range.start.line + 1,
  }
end

local ok, seen = pcall(visit)
vim.fn.writefile(ok and seen or { seen }, "seen.txt")
vim.cmd("qall!")
