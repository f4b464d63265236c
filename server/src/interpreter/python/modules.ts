import type { SourceDocument } from "../../source/document";
import { interned } from "../../source/strings";
import type { Machine } from "../machine";
import { scopeOf } from "../modules";
import { fieldOf, fromWildcards, valueOf } from "../scope";
import { library, libraryMember, unknown, type Module, type Value } from "../values";
import { findModule, folderOf, moduleFile } from "./module-paths";

export function moduleMember(m: Machine, module: Module, name: string): Value | undefined {
  const scope = scopeOf(m, module.path, "python");
  const own = valueOf(scope?.get(name));
  if (own) return own;
  const file = module.path.endsWith("/__init__.py")
    ? moduleFile(m.host, `${folderOf(module.path)}/${name}`)
    : undefined;
  if (file !== undefined) return { kind: "module", path: file };
  if (!scope || m.resolving.has(scope)) return undefined;
  m.resolving.add(scope);
  try {
    return fromWildcards(scope, name);
  } finally {
    m.resolving.delete(scope);
  }
}

/** What a Python import names: a part of the project, or else a library. */
export function pythonModule(m: Machine, importer: SourceDocument, level: number, path: readonly string[]): Value {
  const found = m.followsImports ? findModule(m.host, importer.path, level, path) : undefined;
  if (!found) return level > 0 ? unknown(path.at(-1)) : library(interned(path.join(".")));
  let value: Value = { kind: "module", path: found.file };
  const last = path[found.used - 1];
  // A package can export a function under the name of the module that holds it.
  if (found.used === path.length && last !== undefined && path.length + level > 1) {
    const parent = findModule(m.host, importer.path, level, path.slice(0, -1));
    const owner = parent && parent.file !== importer.path ? m.host.module(parent.file)?.document : undefined;
    const exported =
      owner && m.host.mentions(owner, new RegExp(`import ${last.replace(/\W/g, ".")}`))
        ? moduleMember(m, { kind: "module", path: owner.path }, last)
        : undefined;
    if (exported?.kind === "function" || exported?.kind === "class") return exported;
  }
  for (const name of path.slice(found.used)) value = pythonStatic(m, value, name) ?? unknown(name);
  return value;
}

/** What `import a.b` binds to `a`, which need not have an `__init__.py`. */
export function rootPackage(m: Machine, importer: SourceDocument, path: readonly string[]): Value {
  const found = path.length > 1 && m.followsImports ? findModule(m.host, importer.path, 0, path) : undefined;
  if (found?.used !== path.length) return pythonModule(m, importer, 0, path.slice(0, 1));
  const folder = found.file.slice(0, found.file.lastIndexOf(`/${path.join("/")}`));
  return { kind: "module", path: `${folder}/${path[0] ?? ""}/__init__.py` };
}

export function pythonStatic(m: Machine, owner: Value, name: string): Value | undefined {
  if (owner.kind === "module") return moduleMember(m, owner, name);
  if (owner.kind === "library") return libraryMember(owner, name);
  if (owner.kind === "class") return valueOf(owner.members?.get(name));
  return owner.kind === "instance" ? fieldOf(owner, name) : undefined;
}
