import type { Node } from "../../frontends/ir";
import type { Func, Invocation, Value } from "../../interpreter/values";
import type { SourceDocument } from "../../source/document";
import type { Driver } from "../driver";
import type { SparkValue } from "../values";

/** A platform, connector or framework. It is asked before Spark itself, and undefined passes the question on. */
export interface Plugin {
  /** A name that the platform defines for a file. */
  predefined?(document: SourceDocument, name: string): Value | undefined;
  /** The top level of the checked file has run, so the platform can call what it defines. */
  loaded?(m: Driver): void;
  /** The dotted names of libraries that `call` is asked about. */
  readonly names?: RegExp;
  /** A call of one of those names. */
  call?(m: Driver, path: string, call: Invocation): Value | undefined;
  /** A method of one of Spark's values, other than a column. */
  method?(m: Driver, receiver: SparkValue, call: Invocation): Value | undefined;
  /** A Python attribute of one of Spark's values, which is not called. */
  property?(m: Driver, owner: SparkValue, call: Invocation): Value | undefined;
  /** A function under the decorator at `node`, which has this dotted name. */
  decorated?(m: Driver, path: string, node: Node, func: Func): void;
}
