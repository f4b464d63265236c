import { words } from "./words";

/** Libraries that copy Spark's method names. Where one is imported, a name proves nothing. */
export const LOOK_ALIKES =
  /^(snowflake\.snowpark|com\.snowflake|sqlframe|duckdb\.experimental|pyflink|org\.apache\.flink|sqlglot\.dataframe|pysparkling|com\.twitter\.scalding|com\.spotify\.scio|org\.apache\.beam|io\.deephaven)\b/;

export const SPARK_IMPORT =
  /\b(?:from|import)[ \t]+(?:pyspark|org\.apache\.spark|awsglue)\b|\bspark\.(?:read|sql|table)\b/;

/** Libraries with frames or datasets of their own, which share a few method names with Spark. */
export const OTHER_FRAMES =
  /\b(?:polars|dask|ibis|tensorflow|xarray|daft|narwhals|datafusion|duckdb|ray|hail|slick|graphx|DStream|StreamingContext)\b/;

/** Text without any of these cannot use Spark by itself. */
export const SPARK_MARKERS =
  /[sS]park|awsglue|transforms\.api|koalas|GlueContext|sqlContext|\.(?:withColumn|selectExpr|toPandas|dropDuplicates|unionByName|sortWithinPartitions|repartitionByRange|createOrReplace\w*TempView|createTempView|registerTempTable|unpersist|withWatermark|toLocalIterator|mapIn[PA]|collectAs|rdd\b|writeStream|readStream|createDataFrame|reduceByKey|printSchema|exceptAll|randomSplit|localCheckpoint|approxQuantile|saveAsTable|write\s*\.\s*(?:mode|format|parquet|partitionBy))/;

/** Further signs that count in Python only; Scala's collections and Slick have such methods too. */
export const PYTHON_MARKERS = /\bdlt\b|\bsc\.|\.(?:groupBy|orderBy|crossJoin|writeTo|(?:read|write)\s*\\?\s*\.)/;

export const CLOCKS =
  /^(time\.(time|perf_counter|monotonic)(_ns)?|timeit\.default_timer|datetime\.datetime\.(utc)?now|(java\.lang\.)?System\.(nanoTime|currentTimeMillis))$/;

export const OPENS_FILE = /^(open|pandas\.read_(csv|json|parquet)|(scala\.io\.)?Source\.fromFile)$/;

const HTTP =
  /^((requests|httpx)\.(get|post|put|patch|delete|head|request)|urllib2?\.(request\.)?urlopen|(scala\.io\.)?Source\.fromURL|scalaj\.http\.Http)$/;

const CONNECTIONS =
  /^(requests\.[Ss]ession|httpx\.Client|http\.client\.HTTPS?Connection|(psycopg2?|pymysql|pyodbc|pymssql|mysql\.connector|MySQLdb|cx_Oracle|oracledb|snowflake\.connector|pg8000)\.connect|sqlalchemy\.create_engine|pymongo\.MongoClient|redis\.(Strict)?Redis|boto3\.(client|resource)|kafka\.KafkaProducer|elasticsearch\.Elasticsearch|java\.sql\.DriverManager\.getConnection|java\.net\.Socket|redis\.clients\.jedis\.Jedis|org\.apache\.kafka\.clients\.producer\.KafkaProducer)$/;

/** The JVM's clients are often imported by wildcard, so they go by the names of their classes. */
const JVM_CLIENTS =
  /(^|\.)(HttpClients\.(create\w+|custom)|HttpClientBuilder\.create|HttpClient\.new(HttpClient|Builder)|DefaultHttpClient|OkHttpClient(\.Builder)?|ConnectionFactory\.createConnection|HTable|MongoClients\.create|AmazonS3ClientBuilder\.(standard|defaultClient))$/;

export function networkUse(path: string): "request" | "connection" | undefined {
  return HTTP.test(path) ? "request" : CONNECTIONS.test(path) || JVM_CLIENTS.test(path) ? "connection" : undefined;
}

const OF_NUMBERS =
  "acosh asinh atanh cbrt ceil cos cosh degrees e exp expm1 floor hypot isnan log log10 log1p log2 pi radians sin sinh sqrt tan tanh trunc acos asin atan atan2 pow";

/** What wildcard imports of these packages bring in, as far as it matters to us. */
export const WILDCARD_EXPORTS: Readonly<Record<string, ReadonlySet<string>>> = {
  // These take the place of Spark's functions of the same names.
  math: words(`${OF_NUMBERS} factorial`),
  numpy: words(
    `${OF_NUMBERS} abs array concat max mean median min negative percentile positive power repeat rint round sign size split std sum`,
  ),
  statistics: words("mean median mode variance"),
  random: words("random shuffle uniform"),
  operator: words("abs concat contains pow"),
  re: words("split"),
  builtins: words("abs ascii bin chr filter hash hex max min pow round slice sum"),
  pyspark: words("SparkConf SparkContext RDD StorageLevel SQLContext HiveContext"),
  "pyspark.sql": words("SparkSession SQLContext HiveContext DataFrame Column Window WindowSpec Row"),
  "pyspark.sql.window": words("Window WindowSpec"),
  "pyspark.sql.session": words("SparkSession"),
  "pyspark.context": words("SparkContext"),
  "org.apache.spark": words("SparkConf SparkContext"),
  "org.apache.spark.rdd": words("RDD"),
  "org.apache.spark.sql": words("SparkSession SQLContext DataFrame Dataset Column Row SaveMode functions"),
  "org.apache.spark.sql.expressions": words("Window WindowSpec"),
  "org.apache.spark.storage": words("StorageLevel"),
  "org.apache.spark.storage.StorageLevel": words("DISK_ONLY MEMORY_ONLY MEMORY_AND_DISK MEMORY_AND_DISK_SER"),
  "org.apache.spark.sql.SaveMode": words("Append Overwrite Ignore ErrorIfExists"),
  "awsglue.transforms": words(
    "ApplyMapping SelectFields DropFields DropNullFields ResolveChoice RenameField Filter Map Join",
  ),
  "delta.tables": words("DeltaTable"),
  delta: words("DeltaTable"),
  "io.delta.tables": words("DeltaTable"),
  "java.sql": words("DriverManager"),
  "scala.io": words("Source"),
  "scalaj.http": words("Http"),
};

/** Functions and methods that only show or log what they are given. */
export const PRINTERS = words(
  "print println printf pprint info debug warn warning error critical log logInfo logDebug logWarning",
);

/** Python's functions that run code which is only named, or given as text. */
export const RUNS_CODE = /^(exec|eval|run_path|run_module|import_module|__import__|reload)$/;

export const RELEASE_WORD = /unpersist|uncache|clearCache/i;

const READING_VERB =
  /^_*(write|save|store|export|upload|insert|upsert|merge|append_?[tT]o|overwrite|load|log|show|display|plot|print|report|fit|train|predict|evaluate|transform|validate|check|assert|compare|count|compute|calculate|get|create|build|filter|join|union|apply|from|to|len|isinstance)(?![a-z])/;

/** By its name, a function reads the frames that it is given, and leaves their caches to its caller. */
export function onlyReads(name: string): boolean {
  return READING_VERB.test(name) && !/persist|cache|release|clean|free/i.test(name);
}

/** By its name, a function or class releases the frames that it is given, or keeps them for later. */
export function mayKeep(name: string): boolean {
  return /^_*[A-Z]|^_*(append|add|put|extend|update|set)|[Pp]ersist|[Cc]ache|release|clean|free|register|track|callback/.test(
    name,
  );
}

/** By its name, a function stops Spark or clears all of its caches. */
export function endsSession(name: string): boolean {
  return /^_*((close|stop|shutdown|end|teardown|cleanup)_?spark|clear_?(all_?|spark_?)caches?$)/i.test(name);
}

/** Built-ins that look at a value without keeping it. */
export const OBSERVERS = words("type id str repr hasattr dir assert require help callable");

/** Python's libraries for texts, numbers, dates and collections, whose work Spark's built-in functions can do. */
const REPLACEABLE = words(`
  re regex json ast string math numpy statistics decimal datetime time calendar dateutil pytz zoneinfo hashlib base64 uuid
  random urllib io os collections itertools functools operator copy typing logging str dict builtins`);

/** Whether a dotted name that a UDF calls is beyond what built-in functions do. */
export function hasNoBuiltIn(path: string): boolean {
  return path.includes(".") && !REPLACEABLE.has(path.slice(0, path.indexOf(".")));
}

/** Methods of compiled patterns, mappings and texts. */
export const PLAIN_OBJECT_METHODS = words(
  "match search sub findall finditer fullmatch split get items keys values format join index",
);
