-- Drives `tsld lsp` with Neovim's own client. It works from Neovim 0.7, which Debian 12 has.

local PATIENCE = 30000

---@param what string
---@param holds fun(): boolean
local function wait_for(what, holds)
  assert(vim.wait(PATIENCE, holds, 10), "gave up waiting for " .. what)
end

---@param what string
---@param got any
---@param expected any
local function expect(what, got, expected)
  assert(vim.deep_equal(got, expected), what .. ": got " .. vim.inspect(got))
end

---@param method string
---@param line integer
---@param character integer
---@param extra table?
---@return any
local function request(method, line, character, extra)
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
  local responses = vim.lsp.buf_request_sync(0, method, vim.tbl_extend("force", params, extra or {}), PATIENCE)
  local _, response = next(responses or {})
  return assert(response and response.result, method .. ": " .. vim.inspect(response))
end

---@param folder string
local function start_server(folder)
  local config = { name = "tsld", cmd = { vim.env.TSLD_BINARY, "lsp" }, root_dir = folder }
  if vim.lsp.start then
    vim.lsp.start(config)
  else
    vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
  end
end

local function test()
  local folder = vim.fn.tempname() .. " é"
  vim.fn.mkdir(folder, "p")
  vim.fn.writefile({ ":- module(family, [parent/2]).", "parent(ann, bob)." }, folder .. "/family.pl")
  vim.fn.writefile({ ":- use_module(family).\r" }, folder .. "/main.pl")
  vim.cmd("edit " .. vim.fn.fnameescape(folder .. "/main.pl"))
  expect("line ends", vim.bo.fileformat, "dos")
  start_server(folder)

  local typed = "old(X) :- X = '😀', parnet(X, _)."
  vim.api.nvim_buf_set_lines(0, 1, 1, true, { typed })
  wait_for("a diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
  local found = vim.diagnostic.get(0)[1]
  expect("the marked text", typed:sub(found.col + 1, found.end_col), "parnet(X, _)")

  local cursor = { line = 1, character = 20 }
  local context = { range = { start = cursor, ["end"] = cursor }, context = { diagnostics = {} } }
  vim.lsp.util.apply_workspace_edit(request("textDocument/codeAction", 1, 20, context)[1].edit, "utf-16")
  expect("the fixed line", vim.fn.getline(2), "old(X) :- X = '😀', parent(X, _).")
  wait_for("the diagnostic to go", function() return #vim.diagnostic.get(0) == 0 end)

  expect("hover", request("textDocument/hover", 1, 21).contents.value, "```prolog\nparent(atom, atom)\n```")
  local home = request("textDocument/definition", 1, 21)[1]
  expect("definition", { vim.uri_to_fname(home.uri), home.range.start.line }, { folder .. "/family.pl", 1 })

  vim.lsp.util.apply_workspace_edit(request("textDocument/rename", 1, 21, { newName = "mother" }), "utf-16")
  expect("the renamed call", vim.fn.getline(2), "old(X) :- X = '😀', mother(X, _).")
  local renamed = vim.api.nvim_buf_get_lines(vim.uri_to_bufnr(home.uri), 0, -1, true)
  expect("the renamed module", renamed, { ":- module(family, [mother/2]).", "mother(ann, bob)." })
end

local passed, why = xpcall(test, debug.traceback)
io.stdout:write(passed and "neovim: passed\n" or why .. "\n")
vim.cmd(passed and "qall!" or "cquit!")
