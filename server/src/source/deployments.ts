import { type Data, field } from "./data";
import type { Resource, SettingEntry, SettingsUnit } from "./document";
import { FLAG_KEYS, readSubmitArguments, readSubmitLine, readSubmitScript } from "./submit";

/** A file without any of these holds no settings of Spark's, and is not parsed. */
export const DEPLOYMENT_MARKS =
  /spark_conf|SparkApplication|spark-defaults|spark-submit|[sS]parkSubmitParameters|spark\.[a-z]+\.|_task\b|\blibraries\b/;

const SURE_MARKS = /spark_conf|SparkApplication|spark-submit|[sS]parkSubmitParameters|\b(spark_\w+|notebook)_task\b/;

/** It is meant to start Spark jobs, so it is news if it cannot be read. */
export function isDeployment(path: string, text: string): boolean {
  return /(^|\/)databricks\.ya?ml$/i.test(path) || SURE_MARKS.test(text);
}

const TEMPLATE = /[$`]|\{[{%\w]|<[^<>]+>/;
const POD_KEYS = ["cores", "memory", "memoryOverhead", "instances"];

/** Whether it is a job or a cluster of Databricks, by the names that their API has. */
export function isForDatabricks(text: string): boolean {
  return /\bspark_conf\b/.test(text) && /\b(new_cluster|spark_version|node_type_id|job_clusters)\b/.test(text);
}

function settingOf(key: string, at: Data, value: Data): SettingEntry {
  return {
    key,
    value: value.text === undefined || TEMPLATE.test(value.text) ? undefined : value.text,
    keySpan: { start: at.start, end: at.end },
    valueSpan: { start: value.start, end: value.end },
  };
}

/** From a mapping of keys to values, which can hold others' keys too. */
function settingsIn(mapping: Data | undefined): SettingEntry[] {
  return (mapping?.entries ?? []).flatMap(({ key, value }) =>
    key.text?.startsWith("spark.") && !TEMPLATE.test(key.text) ? settingOf(key.text, key, value) : [],
  );
}

function unitOf(data: Data, entries: SettingEntry[], jobs: readonly (Data | undefined)[] = []): SettingsUnit[] {
  const named = jobs.flatMap((job) => job?.text ?? []);
  return entries.length + named.length > 0
    ? [{ language: "settings", start: data.start, end: data.end, entries, jobs: named }]
    : [];
}

function codeOfTask(task: Data): (Data | undefined)[] {
  const own = field(task, "for_each_task", "task") ?? task;
  return [
    field(own, "notebook_task", "notebook_path"),
    field(own, "spark_python_task", "python_file"),
    field(own, "spark_jar_task", "main_class_name"),
    field(own, "sql_task", "file", "path"),
  ];
}

/** Stands as the value of `spark.remote` for a task that has no cluster. */
export const SERVERLESS = "serverless";

function serverless(task: Data): SettingEntry[] {
  const key = field(task, "task_key");
  const hasCluster = ["job_cluster_key", "new_cluster", "existing_cluster_id", "<<"].some((name) => field(task, name));
  const runsCode = field(task, "notebook_task")
    ? !field(task, "notebook_task", "warehouse_id")
    : field(task, "environment_key");
  return key && runsCode && !hasCluster ? [{ ...settingOf("spark.remote", key, key), value: SERVERLESS }] : [];
}

/** A job of Databricks with its shared clusters, a task with a cluster of its own, a pipeline, or a cluster alone. */
function databricks(data: Data): SettingsUnit[] {
  const tasks = field(data, "tasks")?.items ?? [];
  const shared = (field(data, "job_clusters")?.items ?? []).flatMap((cluster) => {
    const key = field(cluster, "job_cluster_key")?.text;
    const users = tasks.filter(
      (task) => field(field(task, "for_each_task", "task") ?? task, "job_cluster_key")?.text === key,
    );
    return unitOf(cluster, settingsIn(field(cluster, "new_cluster", "spark_conf")), users.flatMap(codeOfTask));
  });
  const own = field(data, "job_cluster_key")
    ? []
    : unitOf(data, [...settingsIn(field(data, "new_cluster", "spark_conf")), ...serverless(data)], codeOfTask(data));
  const libraries = (field(data, "libraries")?.items ?? []).map(
    (library) =>
      field(library, "notebook", "path") ?? field(library, "file", "path") ?? field(library, "glob", "include"),
  );
  // A bundle's target can give a pipeline's settings apart from its code.
  const pipeline = ["libraries", "clusters", "catalog", "serverless"].some((key) => field(data, key))
    ? unitOf(data, settingsIn(field(data, "configuration")), libraries)
    : [];
  return [...shared, ...own, ...pipeline, ...unitOf(data, settingsIn(field(data, "spark_conf")))];
}

/** A `SparkApplication`, of Kubeflow's operator or of Apache's. */
function kubernetes(data: Data): SettingsUnit[] {
  if (!/^(Scheduled)?SparkApplication$/.test(field(data, "kind")?.text ?? "")) return [];
  const spec = field(data, "spec", "template") ?? field(data, "spec");
  const pods = ["driver", "executor"].flatMap((role) =>
    (field(spec, role)?.entries ?? []).flatMap(({ key, value }) =>
      POD_KEYS.includes(key.text ?? "") ? settingOf(`spark.${role}.${key.text ?? ""}`, key, value) : [],
    ),
  );
  const jobs = ["mainApplicationFile", "mainClass", "pyFiles"].map((key) => field(spec, key));
  return unitOf(data, [...settingsIn(field(spec, "sparkConf")), ...pods], jobs);
}

/** A list of configurations, a step, or a job of EMR Serverless or EMR on EKS. */
function emr(data: Data): SettingsUnit[] {
  if (field(data, "Classification")?.text === "spark-defaults")
    return unitOf(data, settingsIn(field(data, "Properties") ?? field(data, "ConfigurationProperties")));
  const parameters = field(data, "sparkSubmitParameters");
  if (parameters) return unitOf(data, readSubmitLine(parameters), [field(data, "entryPoint")]);
  const step = field(data, "Args")?.items ?? [];
  return readSubmitArguments(step, /^spark$/i.test(field(data, "Type")?.text ?? ""));
}

/** A job or a batch of Dataproc. */
function dataproc(data: Data): SettingsUnit[] {
  const job = ["pyspark_job", "spark_job", "pyspark_batch", "spark_batch"].map((key) => field(data, key)).find(Boolean);
  if (!job) return [];
  const properties = field(job, "properties") ?? field(data, "runtime_config", "properties");
  return unitOf(data, settingsIn(properties), [field(job, "main_python_file_uri"), field(job, "main_class")]);
}

/** The arguments of one of Airflow's operators, by the operator's name. */
export function readOperator(operator: string, given: Data): SettingsUnit[] {
  const command = field(given, "bash_command") ?? field(given, "command");
  if (command) return readSubmitScript(command);
  if (!/^(Spark(Submit|Sql|JDBC)|Livy)/.test(operator)) return readDeployments([given]);
  const conf = field(given, "conf") ?? field(given, "spark_conf") ?? field(given, "config_kwargs");
  const flags = (given.entries ?? []).flatMap(({ key, value }) => {
    const setting = FLAG_KEYS.get(`--${key.text?.replaceAll("_", "-") ?? ""}`);
    return setting === undefined ? [] : settingOf(setting, key, value);
  });
  const jobs = ["application", "file", "java_class", "class_name", "sql"].map((key) => field(given, key));
  return unitOf(
    given,
    [...settingsIn(conf), ...flags],
    jobs.filter((job) => !/\s/.test(job?.text?.replace(/\{\{.*\}\}/, "") ?? "")),
  );
}

/** The jobs and pipelines of a bundle, and what each of its targets adds to them. */
function resourcesIn(bundle: Data): { data: Data; resource: Resource }[] {
  const targets = (field(bundle, "targets")?.entries ?? []).map(({ key, value }) => [value, key.text] as const);
  return [[bundle, undefined] as const, ...targets].flatMap(([owner, target]) =>
    ["jobs", "pipelines"].flatMap((kind) =>
      (field(owner, "resources", kind)?.entries ?? []).map(({ key, value }) => ({
        data: value,
        resource: { name: `${kind}.${key.text ?? ""}`, target },
      })),
    ),
  );
}

/** The settings for Spark at any depth of a deployment's description. Each belongs to the outermost part that has it. */
export function readDeployments(roots: readonly Data[]): SettingsUnit[] {
  const units: SettingsUnit[] = [];
  const taken = new Set<number>();
  // Aliases share their data, which is looked at once.
  const parts = new Set(roots);
  for (const data of parts) {
    for (const unit of data.entries
      ? [...databricks(data), ...kubernetes(data), ...emr(data), ...dataproc(data)]
      : []) {
      if (unit.jobs?.length || unit.entries.some(({ keySpan }) => !taken.has(keySpan.start))) units.push(unit);
      for (const { keySpan } of unit.entries) taken.add(keySpan.start);
    }
    for (const inner of data.items ?? data.entries?.map(({ value }) => value) ?? []) parts.add(inner);
  }
  const resources = roots.flatMap(resourcesIn);
  const withResource = (unit: SettingsUnit): SettingsUnit => ({
    ...unit,
    resource: resources.find(({ data }) => data.start <= unit.start && unit.end <= data.end)?.resource,
  });
  return units.map(withResource).sort((a, b) => a.start - b.start);
}
