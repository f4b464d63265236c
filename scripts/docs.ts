import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { generatedFiles } from "./generated";

const home = join(__dirname, "..");
const files = generatedFiles(home);
for (const [path, content] of files) {
  mkdirSync(dirname(join(home, path)), { recursive: true });
  writeFileSync(join(home, path), content);
}
for (const name of readdirSync(join(home, "docs/rules"))) {
  if (!files.has(`docs/rules/${name}`)) rmSync(join(home, "docs/rules", name));
}
