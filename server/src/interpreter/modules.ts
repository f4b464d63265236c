import type { Program } from "../frontends/ir";
import { originOf, outermostStatement } from "../places/site";
import type { Language, SourceDocument } from "../source/document";
import { declareLazily } from "./declarations";
import type { Machine } from "./machine";
import { Scope } from "./scope";
import { plainString } from "./strings";
import { list, unknown, type Value } from "./values";

/** The outermost scope of one language's code in a file. */
export function fileScope(m: Machine, document: SourceDocument, { language, packages }: Program): Scope {
  for (const path of packages) m.model.notice({ kind: "imported", document, path });
  const scope = new Scope();
  const dialect = m.dialectOf(language);
  scope.fallback = (name): Value | undefined => {
    if (name === "Nil" || name === "None") return list([]);
    if (name === "__name__") return document === m.document ? unknown() : plainString("imported");
    return (
      (document.notebook ? undefined : dialect.inPackages?.(m, packages, name)) ?? m.model.predefined(document, name)
    );
  };
  return scope;
}

/** Declares another file's program in `scope`. */
export function declareAside(m: Machine, document: SourceDocument, program: Program, scope: Scope): void {
  const origin = originOf(document, program.language);
  const statement = outermostStatement(origin, program.body);
  m.aside(() => declareLazily(m, program.body.body, program), { scope, origin, statement });
}

/** The top-level names of another file of the project. */
export function scopeOf(m: Machine, path: string, language: Language): Scope | undefined {
  let scope = m.modules.get(path);
  if (scope) return scope;
  const imported = m.followsImports ? m.host.module(path) : undefined;
  if (!imported) return undefined;
  const { document, asked } = imported;
  const programs = m.host.declarations(document).filter((program) => program.language === language);
  scope = programs[0] ? fileScope(m, document, programs[0]) : new Scope();
  scope.asked = asked;
  m.modules.set(path, scope);
  for (const program of programs) declareAside(m, document, program, scope);
  return scope;
}
