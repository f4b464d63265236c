/** The words that say something of the data behind a name. This is data: `names.ts` and `column-names.ts` read it. */
import { words } from "../spark/data/words";

/** These make a table small wherever they stand in its name, or in that of its schema or folder. */
export const MARKS_SMALL = words(`
  dim ref reference lookup lkp lut mapping codelist config configuration settings parameters params
  meta metadata control ctrl watermark small tiny sample`);

/** These do as a name's last word: what steers a job, what is looked up or sums up, and what the world has few of. */
export const SMALL = words(`
  conf setting param parameter manifest template rule schema queue audit model
  dimension map dict dictionary code type list calendar holiday summary stat statistic
  country region state city currency language`);

/** A stream of facts, which piles up with time. A `log` is as often a job's own record of its runs. */
export const FACTS = words(
  "event click clickstream logs transaction txn ping impression pageview telemetry big large huge",
);

/** They say what holds the data, and not what it is. */
export const CONTAINERS = words(
  "df sdf ds rdd dataset data table tbl view file path dir folder location uri url name input csv tsv txt json parquet",
);

/** In `users_with_country` and `sales_by_region`, what follows the link only adds to the subject. */
export const LINKS = words("with by per and for from");

/** The author's own machine, or the place of files that were uploaded by hand. */
export const ONE_MACHINE = /^(file:|~\/|[a-z]:[\\/]|\/(Users|content|kaggle)\/|(dbfs:)?\/(dbfs\/)?FileStore\/)/i;

// In the names of columns.

/** There are about as many of these as there are rows or users. */
export const MANY = words(
  "user customer session event order transaction txn request device visitor trace message account click record row person member",
);

export const PERIODS =
  /^(ds|dt|date|day|month|year|week|hour|hr|quarter|period|yyyy(mm(dd(hh)?)?)?|ymd|ym|mm|dd|yr|\w+(date|year|month)|(date|year|month)(key|id|int|str)|fy)$/;

export const NOT_DATES = /^(update|validate|candidate|mandate|consolidate|accommodate)$/;

/** Such a date describes a thing, and is not when its row happened. Nor is `date_format` a date. */
export const NOT_WHEN = words(`
  birth dob expiry expiration hire start end from to due valid effective last first min max release
  format pattern type range diff count source flag name col column`);

/** A variable in a path that is different in each run. */
export const PER_RUN = /today|yesterday|now|time|\bts\b|_ts\b|(run|app)_?id|batch|epoch|milli|uuid/i;

/** It is there to cut the rows into portions. */
export const SLICES = words("batch chunk shard partition bucket slice");
