-- Opens a grammar, sees its conflict, applies the fix, and sees it gone. With `opgen` on the PATH:
-- nvim --headless -n -i NONE -u editors/neovim/opgen.lua -S editors/neovim/test.lua
local function await(what, condition)
  assert(vim.wait(20000, condition, 20), "waited in vain for " .. what)
end

local passed, reason = pcall(function()
  local path = vim.fn.tempname() .. ".opg"
  local lines = { "pub E = {\r", '    left { E "😀" E }\r', '    /* 😀 */ E "*" E,\r', '    "1",\r', "}\r" }
  vim.fn.writefile(lines, path)
  vim.cmd("edit " .. vim.fn.fnameescape(path))

  await("the conflict", function() return #vim.diagnostic.get(0) == 1 end)
  local conflict = vim.diagnostic.get(0)[1]
  assert(conflict.code == "conflict" and conflict.message:find("1 😀 1 * 1", 1, true), conflict.message)
  assert(vim.fn.getline(conflict.lnum + 1):sub(conflict.col + 1, conflict.end_col) == 'E "*" E')

  vim.ui.select = function(actions, _, choose) choose(actions[1]) end
  vim.api.nvim_win_set_cursor(0, { conflict.lnum + 1, conflict.col })
  vim.lsp.buf.code_action()
  await("the conflict to go", function() return #vim.diagnostic.get(0) == 0 end)
  assert(table.concat(vim.fn.getline(1, "$"), "\n"):find('left { E "*" E }', 1, true))
end)

print(passed and "Neovim saw the conflict, applied the fix, and saw it gone\n" or reason)
vim.cmd(passed and "qall!" or "cquit")
