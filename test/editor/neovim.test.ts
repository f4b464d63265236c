import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { BIN, COLLECT, COUNTED, HOME, LEN_COLLECT, Sandbox } from "../cli/sandbox";

const FARES = `from pyspark.sql import SparkSession
spark = SparkSession.builder.getOrCreate()
t = spark.createDataFrame([], "fare double")
t.select("fare").where("fare > 1").show()
`;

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

vim.cmd("edit rows.py")
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostics in the second file")
vim.api.nvim_win_set_cursor(0, { 3, 31 })
vim.ui.select = function(items, options, choose)
  for _, item in ipairs(items) do
    if options.format_item(item) == "This table is small" then choose(item) end
  end
end
vim.lsp.buf.code_action()
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), "the size settled nothing")

vim.cmd("edit fares.py")
assert(vim.wait(60000, function() return #vim.lsp.buf_get_clients(0) > 0 end), "no client in the third file")
vim.api.nvim_win_set_cursor(0, { 4, 12 })
vim.lsp.buf.rename("paid")
assert(vim.wait(60000, function() return vim.bo.modified end), "the column kept its name")
vim.cmd("write")
`;

it("works in Neovim with the set-up of docs/editors.md", ({ skip }) => {
  const setup = /```lua\n([^]*?)```/.exec(readFileSync(join(HOME, "docs/editors.md"), "utf8"))?.[1] ?? "";
  const box = new Sandbox({
    "init.lua": setup,
    "session.lua": SESSION,
    "job.py": LEN_COLLECT,
    "rows.py": COLLECT,
    "fares.py": FARES,
  });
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
  expect(box.read("fares.py"), err).toBe(FARES.replaceAll("fare", "paid"));
  expect(JSON.parse(box.read("sparkvet.json")), err).toEqual({ tables: { events: { size: "10MB" } } });
});
