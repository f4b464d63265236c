import type { Mention, Refusal } from "../columns/notes";
import type { Schema } from "../columns/schema";
import type { TableChange } from "../columns/stored";
import type { Site } from "../places/site";
import type { Timing } from "../places/timing";
import type { SourceDocument } from "../source/document";
import type { Environment } from "../spark/data/environment";
import type { Measured } from "./measured";
import type { ReadStep, SettingStep, Step, StepKind, StepOf, WriteStep } from "./steps";
import type { DataFile } from "./tables";

/** All that one file does with Spark, the functions that it calls in other files included. */
export class Plan {
  /** In the order in which they run. */
  readonly all: Step[] = [];
  /** Each use of a column's name, once for each calling context, and all else that Spark's analyzer would refuse. */
  readonly mentions: { readonly step: Step; readonly mention: Mention }[] = [];
  readonly refusals: { readonly step: Step; readonly refusal: Refusal }[] = [];
  /** What is done to the columns of stored tables, and each time that those of one are looked up, by the table's key. */
  readonly tableChanges: {
    readonly key: string;
    readonly name: string;
    readonly change: TableChange;
    readonly site: Site;
    readonly timing: Timing;
    readonly write?: WriteStep;
  }[] = [];
  /** The rows that go into a table by the names of their columns. Without a `key`, we cannot tell which table. */
  readonly storedRows: {
    readonly key: string | undefined;
    readonly schema: Schema;
    readonly site: Site;
    readonly timing: Timing;
  }[] = [];
  readonly tableLookups: {
    readonly key: string;
    readonly site: Site;
    readonly timing: Timing;
    readonly reads: boolean;
    readonly data?: DataFile;
  }[] = [];
  /** The targets that have parts which are only known at run time, with the values that are configured for those. */
  readonly filledNames = new Map<string, string>();
  /** Filled from the imported runs, before any size is estimated. */
  readonly measured = new Map<Step, Measured>();
  /** The tables that may be altered, renamed or dropped before the step with that id. A name can have holes. */
  readonly alteredTables: { readonly name: string; readonly before: number }[] = [];
  /** Settings that may be in force, though no step makes them. A key can have holes, and a value is absent if unknown. */
  readonly possibleSettings: { readonly key: string; readonly value?: string }[] = [];
  /** Code that we cannot see has had the session in hand. */
  sessionEscapes = false;
  /** Whether one of the project's files that this one imports matches. */
  importsMention: (pattern: RegExp) => boolean = () => false;
  /** What `perPlan` has worked out, by the function that did. */
  readonly facts = new Map<unknown, object>();
  private readonly byTarget = new Map<string, (ReadStep | WriteStep)[]>();
  private readonly byKind = new Map<StepKind, Step[]>();

  constructor(
    /** With the platform that the code itself shows, where none is configured. */
    public environment: Environment,
    readonly notebook: boolean,
    /** The checked file's path within its project. */
    readonly path: string,
    /** Where a file speaks of releasing a cache, whether or not the interpreter got there. */
    readonly releasesIn: (document: SourceDocument) => readonly number[],
    /** The comments in and above the statement at a site, if its file matches `pattern` at all. */
    readonly commentsAt: (site: Site, pattern: RegExp) => string,
  ) {}

  add(step: Step): void {
    this.all.push(step);
    const ofKind = this.byKind.get(step.kind);
    if (ofKind) ofKind.push(step);
    else this.byKind.set(step.kind, [step]);
    if ((step.kind !== "read" && step.kind !== "write") || step.target === undefined) return;
    const ofTarget = this.byTarget.get(step.target);
    if (ofTarget) ofTarget.push(step);
    else this.byTarget.set(step.target, [step]);
  }

  /** The reads and writes of a table or path. */
  usesOf(target: string | undefined): readonly (ReadStep | WriteStep)[] {
    return (target === undefined ? undefined : this.byTarget.get(target)) ?? [];
  }

  writesTo(target: string): readonly WriteStep[] {
    return this.usesOf(target).filter((step) => step.kind === "write");
  }

  steps<K extends StepKind>(kind: K): readonly StepOf<K>[] {
    return (this.byKind.get(kind) ?? []) as StepOf<K>[];
  }

  /** The last setting of a key, in one application if given. */
  setting(key: string, application?: number): SettingStep | undefined {
    return this.steps("setting").findLast(
      (step) => step.key === key && (application === undefined || step.application === application),
    );
  }
}

/**
 * Computes a fact once for each plan. The plan keeps it: a `WeakMap` would hold the fact, and through it the whole plan,
 * until V8's next full collection.
 */
export function perPlan<T extends object>(compute: (plan: Plan) => T): (plan: Plan) => T {
  return (plan) => {
    let fact = plan.facts.get(compute) as T | undefined;
    if (!fact) plan.facts.set(compute, (fact = compute(plan)));
    return fact;
  };
}
