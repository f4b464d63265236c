import type { Readable } from "node:stream";

/** A file of a log, on the disk or in an archive. */
export interface LogPart {
  readonly path: string;
  /** As stored. */
  readonly size: number;
  /** The user named this very file, so it is an error if it is no log. */
  readonly named: boolean;
  open(): Promise<Readable>;
}
