-- Renames the chart of hand.mpr through Neovim's own client, and saves every file.

local function rename()
  vim.cmd('edit open.mpr')
  vim.cmd('edit hand.mpr')
  assert(vim.wait(60000, function()
    local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
    return client ~= nil and client.initialized
  end, 5), 'the server does not start')

  vim.fn.cursor(1, 5)
  vim.lsp.buf.rename('Handshake')
  assert(vim.wait(60000, function() return vim.bo.modified end, 5), 'no edit comes')
  vim.cmd('wall')
end

local ok, failure = xpcall(rename, debug.traceback)
if not ok then io.stdout:write(failure .. '\n') end
vim.cmd('qall!')
