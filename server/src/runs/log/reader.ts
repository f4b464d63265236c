import { type JsonObject, listAt, stringAt, valueAt } from "../../source/json";
import type { Cluster, Settings } from "../summary";
import { type Application, type CallSite, callSiteOf, type Command, type Execution, type Query } from "./application";
import { commandOf, sinkOf, withCommands } from "./commands";
import { OpenExecution } from "./execution";
import { readPhysicalPlan } from "./physical-plan";
import { abortKind, clusterOf, keptSettings, shaped } from "./secrets";
import { amount, TaskTotals } from "./tasks";

interface Job {
  readonly execution: OpenExecution;
  readonly hasQuery: boolean;
  readonly callSites: ReadonlyMap<unknown, CallSite | undefined>;
}

interface OpenStage {
  readonly id: number;
  readonly tasks: TaskTotals;
  job?: Job;
  submitted?: number;
  completed?: number;
  expectedTasks?: number;
  fatal?: boolean;
  parents?: readonly unknown[];
  scopes?: readonly string[];
}

const KEPT_OPEN = 8;
const APPLICATION_ID = /^(local|app|application|spark|spark-application|driver)?[-_]?[\da-z]{0,40}([-_]\d{1,20}){0,3}$/;

function scopesOf(info: unknown): string[] {
  const names = listAt(info, "RDD Info").flatMap(
    (rdd) => /"name":"([^"]*)"/.exec(stringAt(rdd, "Scope") ?? "")?.[1] ?? [],
  );
  return [...new Set(names)];
}

/** Takes the events of one application, in order. Whatever is missing or misshapen counts as nothing. */
export class LogReader {
  private id?: string;
  private sparkVersion?: string;
  private readonly names: string[] = [];
  private local = false;
  private cluster?: Cluster;
  private aborted?: string;
  private started?: number;
  private ended?: number;
  private earliest = Infinity;
  private latest = 0;
  private settings: Settings = {};
  private readonly executors = new Map<unknown, number>();
  private readonly cores: [number, number][] = [];
  private readonly executions = new Map<unknown, OpenExecution>();
  private readonly jobs = new Map<unknown, Job>();
  private readonly jobOfStage = new Map<unknown, Job>();
  private readonly stages = new Map<string, OpenStage>();
  /** For each stage, with all its attempts: the partitions that a task has finished. */
  private readonly finished = new Map<number, Set<number | string>>();
  private readonly ending: [OpenExecution, boolean][] = [];
  private readonly closed: Execution[] = [];
  private readonly queries = new Map<string, Query>();
  private readonly streams = new Map<string, Command>();
  private actions = 0;
  private missingTasks = 0;
  private lacksTimes = false;

  private readonly handlers: Readonly<Record<string, (event: JsonObject) => void>> = {
    LogStart: (event) => this.startLog(event),
    DBCEventLoggingListenerMetadata: (event) => this.startLog(event),
    ApplicationStart: (event) => {
      const id = shaped(event["App ID"], APPLICATION_ID);
      if (this.started !== undefined && id !== this.id)
        throw new Error("it holds the logs of several applications in one piece. Give each as a file of its own");
      this.id = id;
      this.names.push(stringAt(event, "App Name") ?? "");
      this.started ??= this.timeOf(event.Timestamp);
    },
    ApplicationEnd: (event) => {
      this.ended = this.timeOf(event.Timestamp);
      if (amount(event.ExitCode) > 0) this.aborted ??= `exit code ${amount(event.ExitCode)}`;
    },
    EnvironmentUpdate: (event) => this.readEnvironment(event),
    ExecutorAdded: (event) => this.setCores(event, amount(valueAt(event, "Executor Info", "Total Cores"))),
    ExecutorRemoved: (event) => this.setCores(event, 0),
    JobStart: (event) => this.startJob(event),
    JobEnd: (event) => this.endJob(event),
    StageSubmitted: (event) => this.describeStage(event["Stage Info"]),
    StageCompleted: (event) => this.describeStage(event["Stage Info"]),
    TaskEnd: (event) => this.endTask(event),
    SQLExecutionStart: (event) => this.startExecution(event),
    SQLAdaptiveExecutionUpdate: (event) =>
      this.executions.get(event.executionId)?.replan(readPhysicalPlan(event.sparkPlanInfo)),
    StreamingQueryListener$QueryProgressEvent: (event) => {
      const stream = this.streams.get(stringAt(event, "progress", "runId") ?? "");
      if (stream) stream.target ??= sinkOf(event);
    },
    DriverAccumUpdates: (event) => {
      for (const pair of listAt(event, "accumUpdates"))
        if (Array.isArray(pair)) this.executions.get(event.executionId)?.setOnDriver(Number(pair[0]), amount(pair[1]));
    },
    SQLExecutionEnd: (event) => {
      this.timeOf(event.time);
      const execution = this.executions.get(event.executionId);
      // Code tries queries that fail before any task, such as a look at a table that may not be there.
      if (event.errorMessage && execution?.hasJobs) this.aborted ??= abortKind(stringAt(event, "errorMessage") ?? "");
      this.end(execution, !event.errorMessage);
      this.executions.delete(event.executionId);
    },
  };

  /** The lines of other events need not be parsed. */
  wants(name: string): boolean {
    return this.handlerOf(name) !== undefined;
  }

  add(event: JsonObject): void {
    this.handlerOf(String(event.Event))?.(event);
  }

  /** Takes an update of a plan that is parsed only if it is needed. `parse` gives undefined if it is damaged. */
  addPlanUpdate(executionId: number, parse: () => JsonObject | undefined, bytes: number): void {
    this.executions.get(executionId)?.replanLater(() => {
      const event = parse();
      return event && readPhysicalPlan(event.sparkPlanInfo);
    }, bytes);
  }

  finish(): Application {
    for (const each of this.ending) this.close(...each);
    const jobs = [...this.jobs.values()].flatMap((job) => (job.hasQuery ? [] : job.execution));
    for (const execution of [...this.executions.values(), ...jobs]) this.close(execution, false);
    // What is left are stages whose job the log lacks.
    const strays = new OpenExecution(this.actions++, undefined, undefined, {});
    for (const stage of this.stages.values()) stage.job = { execution: strays, hasQuery: false, callSites: new Map() };
    this.close(strays, false);
    const started = this.started ?? Math.min(this.earliest, this.latest);
    const { id, sparkVersion, names, local, settings, cores, missingTasks, aborted } = this;
    const gaps = [
      this.started === undefined && "The start of the log is missing.",
      this.ended === undefined && "The log has no end: the application was still running, or the log was cut off.",
      this.lacksTimes && "Some tasks have no times that can be read, and count as none.",
      missingTasks > 0 && `The log lacks ${missingTasks} of the tasks of stages that finished.`,
    ];
    return {
      ...{ id, sparkVersion, names, local, started, settings, cores, aborted },
      cluster: local ? { kind: "local" } : this.cluster,
      ended: Math.max(started, this.ended ?? this.latest),
      executions: withCommands(this.closed.sort((a, b) => a.action - b.action)),
      gaps: gaps.filter((gap) => gap !== false),
    };
  }

  private handlerOf(event: string): ((event: JsonObject) => void) | undefined {
    const name = event.slice(event.lastIndexOf(".") + 1).replace(/^SparkListener/, "");
    return Object.hasOwn(this.handlers, name) ? this.handlers[name] : undefined;
  }

  private timeOf(value: unknown): number | undefined {
    const time = amount(value);
    if (time === 0 || time > 1e14) return undefined;
    this.earliest = Math.min(this.earliest, time);
    this.latest = Math.max(this.latest, time);
    return time;
  }

  private startLog(event: JsonObject): void {
    this.sparkVersion ??= /^\d+\.\d+(\.\d+)?/.exec(stringAt(event, "Spark Version") ?? "")?.[0];
  }

  private readEnvironment(event: JsonObject): void {
    const properties = event["Spark Properties"];
    this.settings = keptSettings(properties);
    this.cluster = clusterOf(properties);
    this.local = /^local\b/.test(stringAt(properties, "spark.master") ?? "");
    const command = stringAt(event, "System Properties", "sun.java.command") ?? "";
    const [, mainClass] = /--class (\S+)/.exec(command) ?? [];
    const [, script] = /(?<!--py-files) (\S+\.py)(?: |$)/.exec(command) ?? [];
    this.names.push(...[mainClass, script].filter((name) => name !== undefined));
  }

  private setCores(event: JsonObject, cores: number): void {
    const id = event["Executor ID"];
    const total = (this.cores.at(-1)?.[1] ?? 0) - (this.executors.get(id) ?? 0) + cores;
    this.executors.set(id, cores);
    this.local ||= id === "driver" && cores > 0;
    this.cores.push([this.timeOf(event.Timestamp) ?? this.latest, total]);
  }

  private startExecution(event: JsonObject): void {
    this.timeOf(event.time);
    const root = this.executions.get(event.rootExecutionId);
    // The stack's first frame is Spark's own method, and its second is the caller. A description can be anything.
    const [, owner = "", method, file, line] =
      /^[\w.]*?(\w+)\$?\.(\w+)\(.*\n(?:.*\((\w+\.(?:scala|sc)):(\d+)\))?/.exec(stringAt(event, "details") ?? "") ?? [];
    const described = callSiteOf(stringAt(event, "description"));
    const called = method === undefined ? undefined : { method, file, line: file ? Number(line) : undefined };
    const execution = new OpenExecution(
      root?.action ?? this.actions++,
      described ?? called,
      owner.includes("Writer") ? "writer" : owner.includes("Reader") ? "reader" : undefined,
      keptSettings(event.modifiedConfigs),
    );
    const plan = readPhysicalPlan(event.sparkPlanInfo);
    const outer = root && [...this.executions.values()].findLast(({ action }) => action === root.action);
    const own = commandOf(event, plan.nodes.at(-1)?.operator);
    // A command can run another to do its writing, whereas a stream's batch can hold several writes of the user's.
    const isPart = outer?.command?.target !== undefined && !outer.command.stream;
    execution.command = (isPart ? undefined : own) ?? outer?.command ?? this.streamOf(event);
    if (outer?.command?.kind === "merge")
      outer.source = stringAt(event, "description")?.includes("materialize source") ? execution : undefined;
    this.executions.set(event.executionId, execution);
    execution.replan(plan);
  }

  private streamOf(event: JsonObject): Command | undefined {
    const run = /^runId = ([\w-]+)$/m.exec(stringAt(event, "description") ?? "")?.[1];
    if (run !== undefined && !this.streams.has(run)) this.streams.set(run, { kind: "write", stream: true });
    return this.streams.get(run ?? "");
  }

  private startJob(event: JsonObject): void {
    this.timeOf(event["Submission Time"]);
    const infos = listAt(event, "Stage Infos");
    const callSites = new Map(
      infos.map((info) => [valueAt(info, "Stage ID"), callSiteOf(stringAt(info, "Stage Name"))]),
    );
    const ids = listAt(event, "Stage IDs");
    const given = callSiteOf(stringAt(event, "Properties", "callSite.short"));
    const named = this.executions.get(Number(stringAt(event, "Properties", "spark.sql.execution.id")));
    // The last stage of a merge's source runs after that query has ended, under the merge itself.
    const known = named?.source ?? named;
    if (known) known.hasJobs = true;
    if (known && given?.file !== undefined && known.callSite?.file === undefined) known.callSite = given;
    const last = callSites.get(ids.reduce((highest: number, id) => Math.max(highest, amount(id)), 0));
    const execution = known ?? new OpenExecution(this.actions++, given ?? last, undefined, {});
    const job = { execution, hasQuery: known !== undefined, callSites };
    this.jobs.set(event["Job ID"], job);
    for (const id of ids) this.jobOfStage.set(id, job);
  }

  private endJob(event: JsonObject): void {
    this.timeOf(event["Completion Time"]);
    const job = this.jobs.get(event["Job ID"]);
    this.jobs.delete(event["Job ID"]);
    const message = stringAt(event, "Job Result", "Exception", "Message");
    if (message !== undefined) this.aborted ??= abortKind(message);
    if (job && !job.hasQuery) this.end(job.execution, valueAt(event, "Job Result", "Result") === "JobSucceeded");
    for (const id of job?.callSites.keys() ?? []) if (this.jobOfStage.get(id) === job) this.jobOfStage.delete(id);
  }

  private stageOf(source: unknown): OpenStage {
    const id = amount(valueAt(source, "Stage ID"));
    const key = `${id}.${amount(valueAt(source, "Stage Attempt ID"))}`;
    let stage = this.stages.get(key);
    if (!stage) this.stages.set(key, (stage = { id, tasks: new TaskTotals(), job: this.jobOfStage.get(id) }));
    return stage;
  }

  private endTask(event: JsonObject): void {
    const { id, tasks } = this.stageOf(event);
    tasks.add(event, () => {
      const done = this.finished.get(id) ?? new Set<number | string>();
      this.finished.set(id, done);
      const [partition, index] = ["Partition ID", "Index"].map((key) => valueAt(event, "Task Info", key));
      const attempt = amount(event["Stage Attempt ID"]);
      const isNamed = typeof partition === "number" && partition >= 0;
      if (!isNamed && typeof index !== "number") return false;
      // Before Spark 3.3, a later attempt numbers its tasks anew, so only their number tells that they are repeats.
      const isFull = !isNamed && attempt > 0 && done.size >= (this.stages.get(`${id}.0`)?.expectedTasks || Infinity);
      const key = isNamed ? partition : attempt === 0 ? Number(index) : `${attempt}.${Number(index)}`;
      return isFull || done.size === done.add(key).size;
    });
  }

  private describeStage(info: unknown): void {
    const stage = this.stageOf(info);
    stage.submitted ??= this.timeOf(valueAt(info, "Submission Time"));
    stage.completed = this.timeOf(valueAt(info, "Completion Time"));
    stage.expectedTasks = amount(valueAt(info, "Number of Tasks"));
    stage.fatal = valueAt(info, "Failure Reason") !== undefined;
    stage.parents = listAt(info, "Parent IDs");
    stage.scopes ??= scopesOf(info);
  }

  /** Whether all of its tasks are accounted for. */
  private settle({
    id,
    tasks,
    job,
    submitted,
    completed,
    expectedTasks = 0,
    fatal = false,
    ...stage
  }: OpenStage): boolean {
    const missing = completed === undefined || fatal ? 0 : Math.max(0, expectedTasks - tasks.count);
    this.missingTasks += missing;
    this.lacksTimes ||= tasks.count > 0 && tasks.lastFinish === 0;
    if (tasks.count > 0) {
      const end = Math.max(completed ?? 0, this.timeOf(tasks.lastFinish) ?? 0);
      const start = Math.min(submitted ?? end, this.timeOf(tasks.firstLaunch) ?? end);
      const logged = {
        numbers: tasks.numbers(id, start, end, fatal),
        callSite: job?.callSites.get(id),
        parents: (stage.parents ?? []).map((parent) => job?.callSites.get(parent)),
        failedFunctions: tasks.failedFunctions,
      };
      job?.execution.addStage(logged, tasks.metrics, stage.scopes ?? []);
    }
    return completed !== undefined && !fatal && missing === 0;
  }

  /** Tasks that are killed, or that lose to a copy of themselves, end after their job. So closing waits a little. */
  private end(execution: OpenExecution | undefined, succeeded: boolean): void {
    if (execution) this.ending.push([execution, succeeded]);
    for (const each of this.ending.splice(0, this.ending.length - KEPT_OPEN)) this.close(...each);
  }

  private close(execution: OpenExecution, succeeded: boolean): void {
    let complete = succeeded;
    for (const [key, stage] of this.stages) {
      if (stage.job?.execution !== execution) continue;
      complete = this.settle(stage) && complete;
      this.stages.delete(key);
      this.finished.delete(stage.id);
    }
    const closed = execution.close(complete, (query) => {
      const key = JSON.stringify(query);
      // Parsed anew, since a piece of a text keeps all of that text in memory.
      if (!this.queries.has(key)) this.queries.set(key, JSON.parse(key) as Query);
      return this.queries.get(key) ?? query;
    });
    if (closed) this.closed.push(closed);
  }
}
