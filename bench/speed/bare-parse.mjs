// Parses the files in a JSON list, on one thread, and does nothing else. Plain JavaScript, so that no
// compiler's start is in its time. Usage: node bare-parse.mjs python|scala LIST
import { readFileSync } from "node:fs";
import { Language, Parser } from "web-tree-sitter";

const [language, list] = process.argv.slice(2);
await Parser.init();
const grammar = readFileSync(new URL(`../../grammars/${language}.wasm`, import.meta.url));
const parser = new Parser().setLanguage(await Language.load(grammar));
for (const path of JSON.parse(readFileSync(list, "utf8"))) parser.parse(readFileSync(path, "utf8")).delete();
