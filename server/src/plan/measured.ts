/** What imported runs tell of a step. */
import type { Site } from "../places/site";

export type Fault = "skew" | "spill" | "row-explosion" | "small-files" | "recompute" | "failure";

/** From the newest run that has the step. */
export interface Measurement {
  /** Such as `the run of 3 May 2026`. */
  readonly run: string;
  /** Of all tasks in the stages that it begins, and their share of the run's, from 0 to 1. */
  readonly coreSeconds: number;
  readonly share: number;
  readonly rows?: number;
  readonly shuffledBytes: number;
  readonly spilledBytes: number;
  /** These numbers in one short line. */
  readonly text: string;
}

export interface MeasuredFault {
  readonly fault: Fault;
  readonly site: Site;
  /** The run was on a local master, and nobody said that it had all the data. */
  readonly trial: boolean;
  /** Its numbers, its cause and the remedy. */
  readonly message: string;
}

/** From the run in which it was largest. */
export interface MeasuredSize {
  readonly run: string;
  readonly rows?: number;
  readonly bytes?: number;
  /** Some run had all the data and saw all of this, so it is not only a lower bound. */
  readonly whole: boolean;
}

export interface Measured {
  measurement?: Measurement;
  faults?: readonly MeasuredFault[];
  size?: MeasuredSize;
}
