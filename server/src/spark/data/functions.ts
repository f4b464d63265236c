import { words } from "./words";

/** Aggregates whose result does not depend on the order of the rows. */
export const ORDER_BLIND_AGGREGATES = words(`
  count countDistinct count_distinct count_if sum sumDistinct sum_distinct avg mean min max approx_count_distinct
  approxCountDistinct stddev stddev_pop stddev_samp variance var_pop var_samp bool_and bool_or every any some`);

export const ORDERED_AGGREGATES = words("first last first_value last_value collect_list array_agg");

export const RANKS = words("row_number rank dense_rank");
export const TIME_TRANSFORMS = words("years months days hours year month day hour date date_hour");

export const NO_ARGUMENTS = words(`
  rank dense_rank row_number percent_rank cume_dist rand randn uuid current_date current_timestamp unix_timestamp
  monotonically_increasing_id spark_partition_id input_file_name`);
