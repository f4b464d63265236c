import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.Generator;
import org.apache.spark.sql.catalyst.expressions.WindowFunction;
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateFunction;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/** Answers each line of JSON on stdin, `[verb, sql]`, with what Spark's parser or analyzer says. analyzer.ts asks. */
public class Analyze {
  public static void main(String[] arguments) throws Exception {
    PrintStream answers = new PrintStream(System.out, false, StandardCharsets.UTF_8);
    System.setOut(System.err);
    SparkSession spark = SparkSession.builder().master("local[1]").config("spark.ui.enabled", "false").getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    ObjectMapper json = new ObjectMapper();
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      String[] request = json.readValue(line, String[].class);
      Object answer;
      try {
        answer = answer(spark, request[0], request[1]);
      } catch (Throwable error) {
        String name = error instanceof SparkThrowable ? ((SparkThrowable) error).getErrorClass() : null;
        answer = Map.of("error", String.valueOf(name), "message", String.valueOf(error.getMessage()));
      }
      answers.println(json.writeValueAsString(answer));
      answers.flush();
    }
    spark.stop();
  }

  static Object answer(SparkSession spark, String verb, String sql) throws Exception {
    if (verb.equals("run")) return Map.of("rows", spark.sql(sql).toJSON().collectAsList());
    if (verb.equals("describe")) {
      var info = spark.sessionState().catalog().lookupFunctionInfo(new org.apache.spark.sql.catalyst.FunctionIdentifier(sql));
      Class<?> type = Class.forName(info.getClassName());
      boolean aggregates = AggregateFunction.class.isAssignableFrom(type) && !WindowFunction.class.isAssignableFrom(type);
      String group = aggregates ? "agg_funcs" : Generator.class.isAssignableFrom(type) ? "generator_funcs" : info.getGroup();
      return Map.of("group", group, "examples", info.getExamples(), "since", info.getSince());
    }
    LogicalPlan parsed = spark.sessionState().sqlParser().parsePlan(sql);
    if (verb.equals("parse")) return Map.of();
    var tracker = new org.apache.spark.sql.catalyst.QueryPlanningTracker(scala.Option.empty());
    Attribute last = spark.sessionState().analyzer().executeAndCheck(parsed, tracker).output().last();
    return Map.of("type", last.dataType().catalogString());
  }
}
