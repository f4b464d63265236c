import type { Language } from "../source/document";

/** What differs between Spark's APIs. */
export interface Api {
  /** Functions are pickled for Python workers, and methods take PySpark's arguments. */
  readonly python: boolean;
  /** Typed Datasets, calls without brackets, and `===` for columns. */
  readonly scala: boolean;
}

export const APIS: Readonly<Record<Language, Api>> = {
  python: { python: true, scala: false },
  scala: { python: false, scala: true },
  sql: { python: false, scala: false },
};
