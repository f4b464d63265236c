import type { Value } from "../../interpreter/values";
import { remembering } from "../../source/strings";
import { AIRFLOW } from "./airflow";
import { CONNECTORS } from "./connectors";
import { DAGSTER } from "./dagster";
import { DATABRICKS } from "./databricks";
import { DBT } from "./dbt";
import { DELTA } from "./delta";
import { FOUNDRY } from "./foundry";
import { GLUE } from "./glue";
import { KEDRO } from "./kedro";
import { MATRICES } from "./matrices";
import { PANDAS_ON_SPARK } from "./pandas-on-spark";
import { PIPELINES } from "./pipelines";
import type { Plugin } from "./plugin";

export const PLUGINS: readonly Plugin[] = [
  AIRFLOW,
  CONNECTORS,
  DAGSTER,
  DATABRICKS,
  DBT,
  DELTA,
  FOUNDRY,
  GLUE,
  KEDRO,
  MATRICES,
  PANDAS_ON_SPARK,
  PIPELINES,
];

export const pluginsKnowing = remembering((path) => PLUGINS.filter(({ names }) => names?.test(path)));

/** The first answer that a plugin gives. */
export function askPlugins(ask: (plugin: Plugin) => Value | undefined, plugins = PLUGINS): Value | undefined {
  for (const plugin of plugins) {
    const answer = ask(plugin);
    if (answer) return answer;
  }
  return undefined;
}
