/** Finds the applications in what a user names: files, rolling folders, folders of many logs, and archives. */
import { closeSync, createReadStream, openSync, readdirSync, readSync, statSync } from "node:fs";
import { posix } from "node:path";
import type { Readable } from "node:stream";
import { openPromise } from "yauzl";
import { grouped } from "../../source/groups";
import { InputError, reasonOf } from "../errors";
import { statOf } from "../files";
import { absolute, child } from "../paths";
import type { LogPart } from "./log-part";
import { partsInTar } from "./tar";

/** The log of one application. */
export interface Log {
  readonly path: string;
  readonly parts: readonly LogPart[];
  readonly gaps: readonly string[];
}

const MAX_DEPTH = 5;
const ROLLED = /^events_(\d+)_(.+?)(\.(?:zstd|lz4|snappy|lzf|gz|compact))*$/;
const DATABRICKS = /^eventlog(-\d{4}-\d\d-\d\d--\d\d-\d\d)?(\.gz)?$/;
const NO_EVENTS = /^(\.|appstatus_)|\.crc$/;

function isZip(path: string): boolean {
  const start = Buffer.alloc(2);
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, start);
  } finally {
    closeSync(descriptor);
  }
  return start.toString("latin1") === "PK";
}

async function partsInZip(path: string): Promise<LogPart[]> {
  const parts: LogPart[] = [];
  try {
    const zip = await openPromise(path, { autoClose: false });
    const open = async (name: string): Promise<Readable> => {
      const again = await openPromise(path);
      for await (const entry of again.eachEntry())
        if (entry.fileName === name) return again.openReadStreamPromise(entry);
      throw new Error("the zip changed while it was read");
    };
    for await (const { fileName, uncompressedSize: size } of zip.eachEntry())
      if (!fileName.endsWith("/"))
        parts.push({ path: child(path, fileName), size, named: false, open: () => open(fileName) });
    zip.close();
  } catch {
    throw new Error("the zip is damaged or cut off; download it again");
  }
  return parts;
}

async function partsAt(path: string, depth: number): Promise<LogPart[]> {
  const named = depth === 0;
  const stats = named ? statSync(path) : statOf(path);
  if (stats?.isDirectory()) {
    const names = depth < MAX_DEPTH ? readdirSync(path).filter((name) => !/^(\.|node_modules$)/.test(name)) : [];
    const parts: LogPart[] = [];
    for (const name of names.sort()) parts.push(...(await partsAt(child(path, name), depth + 1)));
    return parts;
  }
  // Reading a pipe that nobody writes to would wait for ever.
  if (!stats?.isFile()) return named ? Promise.reject(new Error("it is not a regular file")) : [];
  if ((named || path.endsWith(".zip")) && isZip(path)) return partsInZip(path);
  const open = (): Promise<Readable> => Promise.resolve(createReadStream(path, { highWaterMark: 256 * 1024 }));
  const mayBeTar = named || /\.(tar|tgz|tar\.\w+)$/i.test(path);
  return (mayBeTar ? await partsInTar(path) : undefined) ?? [{ path, size: stats.size, named, open }];
}

function applicationOf({ path }: LogPart): string {
  const [folder, name] = [posix.dirname(path), posix.basename(path)];
  return DATABRICKS.test(name) ? folder : ROLLED.test(name) ? `${folder}/${ROLLED.exec(name)?.[2] ?? ""}` : path;
}

function logOf(parts: readonly LogPart[]): Log {
  const [{ path } = { path: "" }] = parts;
  const numberOf = (part: LogPart): number => {
    const name = posix.basename(part.path);
    // Databricks' part without a date is its newest.
    return Number(ROLLED.exec(name)?.[1] ?? DATABRICKS.exec(name)?.[1]?.replaceAll("-", "") ?? Infinity);
  };
  const isCompact = (part: LogPart): boolean => part.path.endsWith(".compact");
  const sorted = parts.toSorted((a, b) => numberOf(a) - numberOf(b) || Number(isCompact(a)) - Number(isCompact(b)));
  const kept = sorted.slice(Math.max(0, sorted.findLastIndex(isCompact)));
  const numbers = ROLLED.test(posix.basename(path)) ? kept.map(numberOf) : [];
  const missing = numbers.flatMap((number, index) =>
    number > (numbers[index - 1] ?? number) + 1 ? `The log lacks a part before part ${number}.` : [],
  );
  return {
    path: parts.length > 1 ? posix.dirname(path) : path,
    // A part can lie there twice: as it came, and unpacked.
    parts: kept.filter((part, index) => index === 0 || numberOf(part) !== numberOf(kept[index - 1] ?? part)),
    gaps: kept.some(isCompact)
      ? ["The log was compacted, which drops the jobs that had finished.", ...missing]
      : missing,
  };
}

export async function findLogs(paths: readonly string[]): Promise<Log[]> {
  const parts: LogPart[] = [];
  for (const path of paths) {
    if (/^\w{2,}:\//.test(path)) throw new InputError(`sparkvet reads only local files. Copy the log here first.`);
    try {
      parts.push(...(await partsAt(absolute(path), 0)));
    } catch (error) {
      throw new InputError(`cannot import ${path}: ${reasonOf(error)}`);
    }
  }
  const withEvents = parts.filter((part) => !NO_EVENTS.test(posix.basename(part.path)));
  return [...grouped(withEvents, applicationOf).values()].map(logOf);
}
