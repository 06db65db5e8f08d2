-- Drives z120c lsp through Neovim's own client, with the set-up of docs/editors.md.

local function await(what, holds)
  assert(vim.wait(60000, holds, 5), what .. ' does not come; the diagnostics are ' .. vim.inspect(vim.diagnostic.get()))
end

local function text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), '\n')
end

local function has(words, buffer)
  await(words, function() return text(buffer):find(words, 1, true) ~= nil end)
end

local function faults(codes)
  await('[' .. codes .. ']', function()
    return table.concat(vim.tbl_map(function(d) return d.code end, vim.diagnostic.get(0)), ' ') == codes
  end)
end

local function go(words)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V\\C' .. words, 'c') > 0, words .. ' is not in\n' .. text())
end

local function arrives(file, words)
  await('a jump to ' .. words, function()
    return vim.fn.expand('%:t') == file and vim.startswith(vim.fn.getline('.'):sub(vim.fn.col('.')), words)
  end)
end

local function choose(title)
  vim.ui.select = function(items, options, take)
    for i, item in ipairs(items) do
      if vim.startswith(options.format_item(item), title) then return take(item, i) end
    end
  end
  vim.lsp.buf.code_action()
end

local function hover(words)
  vim.lsp.buf.hover()
  await('a hover with ' .. words, function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      if vim.api.nvim_win_get_config(window).relative ~= '' and text(vim.api.nvim_win_get_buf(window)):find(words, 1, true) then
        vim.api.nvim_win_close(window, true)
        return true
      end
    end
  end)
end

local function lists(count, ask)
  vim.fn.setqflist({})
  vim.fn.setloclist(0, {})
  ask()
  await('a list of ' .. count, function() return #vim.fn.getqflist() + #vim.fn.getloclist(0) == count end)
  vim.cmd('cclose | lclose')
end

local function navigate()
  vim.cmd('edit main.mpr')
  faults('undefined-chart')
  local fault = vim.diagnostic.get(0)[1]
  assert(vim.fn.getline(fault.lnum + 1):sub(fault.col + 1, fault.end_col) == 'Helo', vim.inspect(fault))
  go('Helo')
  choose('Change')
  has('reference Hello connect')
  faults('')

  if vim.fn.has('nvim-0.11') == 1 then -- which counts columns in a file that is not loaded as if it were UTF-8
    vim.fn.bufload(vim.fn.bufadd('hello.mpr'))
  end
  go('Hello')
  vim.lsp.buf.definition()
  arrives('hello.mpr', 'Hello;')
  faults('unpaired-send')
  go('out ping')
  choose('Add')
  has('b: instance;\n  in ping from a;')
  faults('')

  go('out ping')
  hover('is in state `Start`')
  vim.lsp.buf.definition()
  arrives('hello.mpr', 'ping from a')
  vim.lsp.buf.implementation()
  arrives('hello.mpr', 'ping to b')
  go('b;')
  vim.lsp.buf.declaration()
  arrives('hello.mpr', 'b: instance')
  vim.lsp.buf.document_highlight()
  await('highlights', function()
    local spaces = vim.api.nvim_get_namespaces()
    return #vim.api.nvim_buf_get_extmarks(0, spaces.vim_lsp_references or spaces['nvim.lsp.references'], 0, -1, {}) == 2
  end)
  go('Hello')
  lists(2, vim.lsp.buf.references)
  lists(3, vim.lsp.buf.document_symbol)
  lists(2, function() vim.lsp.buf.workspace_symbol('seizes') end)
end

local function edit()
  go('Hello')
  vim.lsp.buf.rename('Greeting')
  has('größe */ msc Greeting;')
  vim.cmd('buffer main.mpr')
  has('/* 𝔪 */ idle: reference Greeting connect')
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format()
  has('  done: final;')
  assert(not text():find('\r'), 'formatting leaves a carriage return')

  vim.fn.setline(1, '/* 𝔪 */ ;')
  faults('syntax')
  vim.fn.setline(1, '/* 𝔪 */')
  faults('')

  -- The menu opens only in Insert mode, which a script cannot wait in.
  local offered
  local mode, get_mode, complete = vim.fn.mode, vim.api.nvim_get_mode, vim.fn.complete
  vim.fn.mode = function() return 'i' end
  vim.api.nvim_get_mode = function() return { mode = 'i' } end
  vim.fn.complete = function(_, items) offered = items end
  go('eeting connect')
  vim.lsp.omnifunc(1, '')
  await('a completion', function() return offered end)
  vim.fn.mode, vim.api.nvim_get_mode, vim.fn.complete = mode, get_mode, complete
  assert(#offered == 1 and offered[1].word == 'Greeting', vim.inspect(offered))
end

local function analyse()
  vim.cmd('edit glare.mpr')
  faults('uncontrollable-choice')
  go('idle:')
  hover('Triggers: `north` and `south`')
  choose('Add a message')
  has('out sync to')
  faults('')

  vim.cmd('edit forgotten.mpr')
  local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
  client.notify('workspace/didChangeConfiguration', { settings = { z120c = { plain = true } } })
  faults('implied-scenario hole stall hole stall')
  go('ring:')
  choose('Add the implied')
  has('msc Implied;')

  local address
  vim.lsp.handlers['window/showMessage'] = function(_, result) address = result.message end
  vim.lsp.handlers['window/showDocument'] = function(_, result) address = result.uri; return { success = true } end
  go('msc Call')
  choose('Show the live picture')
  await('an address', function() return address and address:find('http://127.0.0.1:', 1, true) ~= nil end)
end

local ok, failure = xpcall(function() navigate(); edit(); analyse() end, debug.traceback)
io.stdout:write(ok and 'all is well\n' or failure .. '\n')
vim.cmd('qall!')
