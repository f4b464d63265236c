import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { BIN, COUNTED, HOME, LEN_COLLECT, Sandbox } from "../cli/sandbox";

const SESSION = `
vim.cmd("edit job.py")
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostics")
local found = vim.diagnostic.get(0)[1]
io.stdout:write(found.code .. " " .. (found.lnum + 1))
local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, context = { diagnostics = {}, only = { "source.fixAll" } },
  range = { start = { line = 0, character = 0 }, ["end"] = { line = 0, character = 0 } } }
for _, response in pairs(vim.lsp.buf_request_sync(0, "textDocument/codeAction", params, 60000)) do
  vim.lsp.util.apply_workspace_edit(response.result[1].edit, "utf-16")
end
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), "the finding stayed")
vim.cmd("write")
`;

it("works in Neovim with the set-up of docs/editors.md", ({ skip }) => {
  const setup = /```lua\n([^]*?)```/.exec(readFileSync(join(HOME, "docs/editors.md"), "utf8"))?.[1] ?? "";
  const box = new Sandbox({ "init.lua": setup, "session.lua": SESSION, "job.py": LEN_COLLECT });
  if (box.spawn("nvim", ["--version"]).code !== 0) skip("nvim is not installed");
  symlinkSync(BIN, join(box.outer, "sparkvet"));
  const env = { PATH: box.outer + delimiter + process.env.PATH, XDG_CACHE_HOME: box.outer, XDG_STATE_HOME: box.outer };
  const { out, err } = box.spawn(
    "nvim",
    ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "+luafile session.lua", "+qa!"],
    env,
  );
  expect(out, err).toBe("unbounded-collect 3");
  expect(box.read("job.py")).toBe(COUNTED);
});
