import type { Application } from "../../runs/log/application";
import { LogReader } from "../../runs/log/reader";
import { sum } from "../../runs/summary";
import type { JsonObject } from "../../source/json";
import { GB, MB } from "../../spark/data/sizes";
import { codeOf } from "../errors";
import { type Chunks, DAMAGE, unpacked } from "./codecs";
import { LineSplitter } from "./lines";
import type { Log } from "./log-files";
import type { LogPart } from "./log-part";

const LARGEST_LOG = 50 * GB;
const TOO_LARGE = "it is over 50 GB unpacked, which is the limit";
/** After this much, the rate of unpacking tells a log that is far over the limit. */
const ENOUGH_TO_JUDGE = 256 * MB;
/** A file with no event in this many bytes is no log. */
const SEARCHED_FOR_EVENT = MB;
const EVENT = /^(?:\xef\xbb\xbf)?\s*\{\s*"Event"\s*:\s*"([\w.$]+)"/;
const PLAN_UPDATE = /SQLAdaptiveExecutionUpdate",\s*"executionId":\s*(\d+),/;
const SPARKS_OWN = /SparkListener|^DBCEvent/;

export class NotALog extends Error {}
export class EmptyLog extends NotALog {}

export interface Watcher {
  readonly signal?: AbortSignal;
  /** With the number of stored bytes that were just read. */
  readonly onBytes?: (count: number) => void;
}

/** Passes the lines that hold events on to a reader, and counts those that are damaged. */
class EventLines {
  readonly reader = new LogReader();
  isLog = false;
  unreadable = 0;

  add(line: Buffer): void {
    const head = line.toString("latin1", 0, 160);
    const name = EVENT.exec(head)?.[1];
    if (name !== undefined && !this.reader.wants(name)) return void (this.isLog ||= SPARKS_OWN.test(name));
    const replanned = PLAN_UPDATE.exec(head)?.[1];
    if (replanned !== undefined) {
      const kept = Buffer.from(line);
      return this.reader.addPlanUpdate(Number(replanned), () => this.parse(kept), kept.length);
    }
    const event = this.parse(line);
    if (!event) return;
    this.isLog ||= SPARKS_OWN.test(String(event.Event));
    this.reader.add(event);
  }

  private parse(line: Buffer): JsonObject | undefined {
    const text = line.toString().trim();
    if (text === "") return undefined;
    try {
      // Throwing is slow, and a file can hold millions of lines that are no events.
      if (text.startsWith("{") && text.includes('"Event"')) return JSON.parse(text) as JsonObject;
    } catch {
      // The error would quote the line.
    }
    this.unreadable++;
    return undefined;
  }
}

async function* storedBytes(stream: AsyncIterable<Buffer>, onBytes: (count: number) => void): Chunks {
  try {
    for await (const chunk of stream) {
      // In small pieces, so that the count keeps up with what has been unpacked.
      for (let at = 0; at < chunk.length; at += 64 * 1024) {
        const piece = chunk.subarray(at, at + 64 * 1024);
        onBytes(piece.length);
        yield piece;
      }
    }
  } catch (error) {
    // The disk's own errors have such codes; any other is about an entry of a zip.
    if (/^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
    yield DAMAGE;
  }
}

/** Streams a log. Throws `NotALog` for a file that is none, and an error with the reason for one over the limits. */
export async function readLog(log: Log, { signal, onBytes }: Watcher = {}): Promise<Application> {
  const size = sum(log.parts, (part) => part.size);
  if (size > LARGEST_LOG) throw new Error(TOO_LARGE);
  const events = new EventLines();
  const lines = new LineSplitter((line) => events.add(line));
  let [stored, plain, damaged] = [0, 0, false];
  const readPart = async (part: LogPart): Promise<void> => {
    const stream = await part.open();
    const bytes = storedBytes(stream, (count) => {
      stored += count;
      onBytes?.(count);
    });
    try {
      for await (const chunk of await unpacked(bytes)) {
        signal?.throwIfAborted();
        if (chunk === DAMAGE) {
          damaged = true;
          lines.endLine();
          continue;
        }
        events.isLog ||= plain === 0 && SPARKS_OWN.test(EVENT.exec(chunk.toString("latin1", 0, 160))?.[1] ?? "");
        lines.add(chunk);
        plain += chunk.length;
        if (!events.isLog && plain > SEARCHED_FOR_EVENT) return;
        if (plain > LARGEST_LOG || (plain > ENOUGH_TO_JUDGE && (plain / stored) * size > 2 * LARGEST_LOG))
          throw new Error(TOO_LARGE);
      }
      lines.endLine();
    } finally {
      stream.destroy();
    }
  };
  for (const part of log.parts) await readPart(part);
  if (!events.isLog) {
    const why = damaged ? "it is damaged from its start" : plain === 0 ? "it is empty" : "it holds no Spark events";
    throw new NotALog(`not a Spark event log: ${why}`);
  }
  const application = events.reader.finish();
  if (application.executions.length === 0) {
    const why =
      application.gaps.length > 0 || damaged ? "it ends before its first task" : "the application ran no task";
    throw new EmptyLog(`there is nothing to measure: ${why}`);
  }
  const { unreadable } = events;
  const gaps = [
    damaged && "Packed data is damaged or cut off, and the events in it are missing.",
    unreadable > 0 && `${unreadable} damaged or cut ${unreadable === 1 ? "line was" : "lines were"} skipped.`,
  ];
  return { ...application, gaps: [...log.gaps, ...gaps.filter((gap) => gap !== false), ...application.gaps] };
}
