/** What PySpark has in each version. `scripts/api` generates the data from real releases. */
import { entry } from "../../source/records";
import { remembering } from "../../source/strings";
import data from "./api.json";
import { versionAtLeast } from "./environment";

/** A class or module of PySpark. `ps` is pandas-on-Spark. */
export type Owner = keyof typeof data.members;

/** From each of these versions on: the parameters, or null once it is gone. */
type History = Readonly<Record<string, string | null | undefined>>;

const MEMBERS: Readonly<Record<Owner, Readonly<Record<string, History>>>> = data.members;

/** The minor versions that were read, oldest first. */
export const API_VERSIONS: readonly string[] = data.versions;

export interface Signature {
  /** Those that can be given by position or by name, in order. */
  readonly names: readonly string[];
  readonly required: readonly string[];
  /** The position from which it takes any number. */
  readonly manyFrom?: number;
  readonly takesAnyKeyword: boolean;
  readonly isProperty: boolean;
}

function signatureFrom(written: string): Signature {
  const parts = written.split(" ").filter((part) => part !== "" && part !== "**" && part !== "=");
  const manyFrom = parts.findIndex((part) => part.startsWith("*"));
  return {
    names: parts.map((part) => part.replace("?", "")),
    required: parts.filter((part) => /^\w+$/.test(part)),
    manyFrom: manyFrom < 0 ? undefined : manyFrom,
    takesAnyKeyword: written.includes("**") || written === "=",
    isProperty: written === "=",
  };
}

/** By version, or "" for any: the signatures that have been asked for. */
const signaturesIn = remembering(() => new Map<History, readonly Signature[]>());

/** Its signature in a version; without one, in each version that has it. */
export function signaturesOf(owner: Owner, name: string, version?: string): readonly Signature[] {
  const history = entry(MEMBERS[owner], name);
  if (!history) return [];
  const known = signaturesIn(version ?? "");
  let signatures = known.get(history);
  if (!signatures) {
    const changes = Object.entries(history);
    const holding =
      version === undefined ? changes : changes.filter(([from]) => versionAtLeast(version, from)).slice(-1);
    signatures = holding.flatMap(([, written]) => (typeof written === "string" ? signatureFrom(written) : []));
    known.set(history, signatures);
  }
  return signatures;
}

export function takesKeyword({ names, takesAnyKeyword }: Signature, keyword: string): boolean {
  return takesAnyKeyword || names.includes(keyword);
}

/** Whether a version, or any, has a member; with `keyword`, one that takes it. */
export function hasMember(owner: Owner, name: string, version?: string, keyword?: string): boolean {
  return signaturesOf(owner, name, version).some((each) => keyword === undefined || takesKeyword(each, keyword));
}

export function membersOf(owner: Owner, version?: string): string[] {
  return Object.keys(MEMBERS[owner]).filter((name) => hasMember(owner, name, version));
}

/** A number or boolean, a string, `None`, a list, or a column. */
export type ValueKind = "n" | "s" | "0" | "l" | "c";

/** For each version that was tried, and each position, the kinds of value that were refused. */
const refusalsFrom = remembering((written: string) => written.split(" ").map((each) => each.split(",")));

/** Whether a call raises at once on a kind of value at a position. It was tried on Spark 3.5 and on the newest. */
export function refusalsOf(
  owner: Owner,
  name: string,
  version?: string,
): ((position: number, kind: ValueKind) => boolean) | undefined {
  const written = entry<string>(data.refused, `${owner}.${name}`);
  if (written === undefined) return undefined;
  const deciding = refusalsFrom(written).slice(0, versionAtLeast(version, "4.0") === false ? 1 : undefined);
  return (position, kind) => deciding.every((each) => each[position]?.includes(kind));
}

export type WordKind = keyof typeof data.words;

export function acceptedWords(kind: WordKind): string[] {
  return data.words[kind].split(" ");
}

export function isPandasMember(name: string): boolean {
  return ` ${data.pandas} `.includes(` ${name} `);
}

/** A setting that Spark refuses from a version on, unless it is given the value that it had by default. */
export function removedSetting(key: string): { readonly version: string; readonly harmless: string } | undefined {
  const [version, harmless = ""] = entry<readonly string[]>(data.removedSettings, key) ?? [];
  return version === undefined ? undefined : { version, harmless };
}
