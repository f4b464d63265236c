import type { Meaning, UdfStep } from "../../flow/steps";
import { descendantsOf } from "../../frontends/children";
import type { FunctionNode } from "../../frontends/ir";

const STANDARD_MODULES = new Set(
  `abc array ast base64 binascii bisect builtins calendar codecs collections copy csv dataclasses datetime decimal
  difflib enum fnmatch fractions functools gzip hashlib heapq hmac html io ipaddress itertools json logging math
  operator os pathlib pickle random re statistics string struct sys textwrap time typing unicodedata urllib uuid
  xml zlib zoneinfo scala java`.split(/\s+/),
);
const BUILT_INS = new Set(
  `abs all any bin bool bytearray bytes chr dict divmod enumerate filter float format frozenset getattr hasattr hash
  hex int isinstance iter len list map max min next ord pow print range repr reversed round set sorted str sum tuple
  type zip Exception Math StopIteration`.split(/\s+/),
);

function isStandard(path: string): boolean {
  const root = path.split(".")[0] ?? "";
  return STANDARD_MODULES.has(root) || BUILT_INS.has(root) || /^[A-Z]\w*$/.test(path);
}

/** Whether we see the UDF's code, and it uses only the language and its standard library. */
export function isPlainUdf({ body }: UdfStep): boolean {
  if (!body) return false;
  const functions = new Map<FunctionNode, (name: string) => Meaning>([[body.node, body.meaningOf]]);
  for (const [definition, meaningOf] of functions) {
    const nodes = definition.body ? descendantsOf(definition.body) : [];
    const local = new Set(definition.parameterLists.flat().map((parameter) => parameter.name));
    for (const node of nodes) {
      if (node.kind === "import" && !node.names.every(({ path }) => isStandard(path.join(".")))) return false;
      if (node.kind === "bind" && node.target.kind === "name") local.add(node.target.name);
    }
    for (const node of nodes) {
      const meaning = node.kind === "name" && !local.has(node.name) ? meaningOf(node.name) : undefined;
      if (meaning?.kind === "library" && !isStandard(meaning.path)) return false;
      if (meaning?.kind === "function" && !functions.has(meaning.node)) functions.set(meaning.node, meaning.meaningOf);
    }
  }
  return true;
}
