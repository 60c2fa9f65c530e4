-- What a user would do in the editor. It prints what it has seen, as JSON.
local seen = {}

local function wait_for(what, check)
  assert(vim.wait(60000, check, 20), 'timed out waiting for ' .. what)
end

local function set_line(number, text, column)
  vim.fn.setline(number, text)
  vim.fn.cursor(number, column)
end

local function steps()
  set_line(7, '<h1>😀 <%= uper(order.customer.name) %></h1>', 15)
  wait_for('a diagnostic', function() return #vim.diagnostic.get(0) > 0 end)
  seen.message = vim.diagnostic.get(0)[1].message

  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  vim.lsp.buf.code_action()
  wait_for('the fix', function() return #vim.diagnostic.get(0) == 0 end)
  seen.fixed = vim.fn.getline(7)

  local line = vim.fn.getline(10)
  set_line(10, '  <li><%= line. ', 16)
  local params = vim.lsp.util.make_position_params(0, 'utf-16')
  for _, answer in pairs(vim.lsp.buf_request_sync(0, 'textDocument/completion', params, 60000)) do
    seen.fields = vim.tbl_map(function(item) return item.label end, answer.result)
  end
  set_line(10, line, 1)

  vim.fn.cursor(13, 16)
  vim.lsp.buf.definition()
  wait_for('the partial', function() return vim.fn.expand('%:t') ~= 'order.html.eta' end)
  seen.opened = vim.fn.expand('%:t')
end

seen.error = select(2, pcall(steps))
io.stdout:write(vim.json.encode(seen))
vim.cmd('qall!')
