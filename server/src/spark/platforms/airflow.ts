/** Airflow's operators that start Spark jobs. Their arguments are read as the same data is in YAML or JSON. */
import { HOLE } from "../../frontends/ir";
import { evaluateArguments } from "../../interpreter/arguments";
import { locateInString } from "../../interpreter/strings";
import { argument, type Given, type Invocation, printed, type Str, textOf, type Value } from "../../interpreter/values";
import { locationOf, type Location } from "../../places/site";
import type { Data } from "../../source/data";
import { readOperator } from "../../source/deployments";
import type { LaunchSetting, SettingEntry, Span } from "../../source/document";
import { indexAt } from "../../source/lines";
import type { Driver } from "../driver";
import { addStartupSettings } from "../startup-settings";
import type { Plugin } from "./plugin";

const OPERATOR = /^(airflow|astronomer)\b.*\.(\w*(?:Spark|Livy|Databricks|Emr|Dataproc|Bash|SSH)\w*)(?:\.partial)?$/;
const DAG = /^airflow\b.*\.(DAG|dag)$/;
/** Mappings can hold each other. */
const DEEPEST = 12;

/** The arguments of a call as data. Its strings can be written in several files, so each gets a stretch of its own. */
class Arguments {
  private readonly starts: number[] = [];
  private readonly strings: { readonly value?: Str; readonly near: Location }[] = [];
  private readonly converted = new Map<Value, Data>();
  private end = 0;
  readonly data: Data;

  constructor({ args }: Invocation) {
    const entries = args.flatMap(({ name, value, site, spread }) => {
      const near = locationOf(site);
      if (spread === "mapping") return this.convert(value, near, 0).entries ?? [];
      return name === undefined ? [] : { key: this.scalar(name, near), value: this.convert(value, near, 0) };
    });
    this.data = { start: 0, end: this.end, entries };
  }

  locate({ start, end }: Span): Location | undefined {
    const index = indexAt(this.starts, start);
    const [{ value, near } = {}, offset = 0] = [this.strings[index], this.starts[index]];
    return (value && locateInString(value, { start: start - offset, end: end - offset })) ?? near;
  }

  private scalar(text: string | undefined, near: Location, value?: Str): Data {
    const start = this.end;
    this.starts.push(start);
    this.strings.push({ value, near });
    this.end += (text?.length ?? 0) + 1;
    return { start, end: this.end - 1, text };
  }

  /** Only strings know where they are written, so the rest is placed `near` its key. */
  private convert(value: Value, near: Location, depth: number): Data {
    // A part that is known only at run time reads as a template's.
    if (value.kind === "string")
      return this.scalar(value.text.replaceAll(HOLE, "$".padEnd(HOLE.length, "_")), near, value);
    if ((value.kind !== "list" && value.kind !== "mapping") || depth > DEEPEST)
      return this.scalar(printed(value), near);
    const known = this.converted.get(value);
    if (known) return known;
    const span = this.scalar(undefined, near);
    const data =
      value.kind === "list"
        ? { ...span, items: value.items.map((item) => this.convert(item, near, depth + 1)) }
        : {
            ...span,
            entries: value.entries.map(([name, item]) => {
              const key = this.convert(name, near, depth + 1);
              return { key, value: this.convert(item, this.locate(key) ?? near, depth + 1) };
            }),
          };
    this.converted.set(value, data);
    return data;
  }
}

function placed(entry: SettingEntry, given: Arguments, call: Invocation): LaunchSetting[] {
  const [key, value] = [given.locate(entry.keySpan), given.locate(entry.valueSpan)];
  if (!key) return [];
  const spanOf = ({ start, end }: Span): Span => ({ start, end });
  const whole = call.site.origin.locate(call.site.statement.node);
  const isWithin = whole.document === key.document && whole.start <= key.start && key.end <= whole.end;
  const valueSpan = spanOf(value?.document === key.document ? value : key);
  // In a command, no comment can stand at the setting itself.
  const isInCommand = isWithin && !/["']/.test(key.document.text.charAt(key.end));
  return [
    {
      ...entry,
      path: key.document.path,
      keySpan: spanOf(key),
      valueSpan,
      statement: spanOf(isInCommand ? whole : key),
    },
  ];
}

/** The `default_args` of the DAG that was begun last. */
const defaults = new WeakMap<Driver, Given | undefined>();

function withDefaults(m: Driver, call: Invocation): Invocation {
  const named = (given: Given | undefined): Given[] =>
    given?.value.kind === "mapping"
      ? given.value.entries.map(([key, value]) => ({ name: textOf(key) ?? "", value, site: given.site }))
      : [];
  const all = [...named(defaults.get(m)), ...named(argument(call, Infinity, "default_args")), ...call.args];
  return {
    ...call,
    args: all.filter((arg, at) => arg.name === undefined || all.findLastIndex(({ name }) => name === arg.name) === at),
  };
}

function launch(m: Driver, operator: string, call: Invocation): void {
  const given = new Arguments(withDefaults(m, call));
  for (const { entries, jobs = [] } of readOperator(operator, given.data)) {
    const settings = entries.flatMap((entry) => placed(entry, given, call));
    // Application 0 is the file's own code.
    addStartupSettings(m, settings, m.plan.all.length + 1);
    m.launches.push(...jobs.map((job) => ({ job, settings })));
  }
}

export const AIRFLOW: Plugin = {
  names: new RegExp(`${OPERATOR.source}|${DAG.source}`),
  call(m, path, call) {
    if (DAG.test(path)) defaults.set(m, argument(call, Infinity, "default_args"));
    else launch(m, OPERATOR.exec(path)?.[2] ?? "", call);
    return undefined;
  },
  decorated(m, path, node) {
    if (node.kind === "call" && DAG.test(path))
      defaults.set(
        m,
        evaluateArguments(m, node.arguments).find(({ name }) => name === "default_args"),
      );
    if (node.kind === "call" && /^airflow\..*\.task\.pyspark$/.test(path))
      launch(m, "SparkSubmit", { name: "pyspark", site: m.site(node), args: evaluateArguments(m, node.arguments) });
  },
};
