package org.pglsi.cli.compare;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of one run. Its components, and the recommendations, are the fields of the JSON.
 *
 * @param statements the user's own queries, if they were the workloads
 */
record Comparison(
    int formatVersion,
    String table,
    long estimatedRows,
    String serverVersion,
    List<String> statements,
    List<Index> indexes,
    List<Measurement> measurements,
    List<LeftOut> leftOut,
    List<String> warnings) {

  static final int FORMAT_VERSION = 1;

  /** A spatial index of the table. One with a build time existed only during the run. */
  record Index(
      String indexName,
      String kind,
      boolean learned,
      String definition,
      @Nullable Double buildSeconds) {}

  /** An index that took no part. */
  record LeftOut(String indexName, String kind, String note) {}

  Index index(String name) {
    return indexes.stream().filter(index -> index.indexName.equals(name)).findAny().orElseThrow();
  }

  /** The measurements of each key, which are comparable only with each other. */
  Map<String, List<Measurement>> bySubject() {
    return Measurement.group(measurements, Measurement::comparedOn);
  }

  List<Recommendation> recommendations() {
    return bySubject().values().stream().map(alike -> Recommendation.of(this, alike)).toList();
  }

  boolean answersDiffer() {
    return measurements.stream().anyMatch(Measurement::differs);
  }

  /** Whether there are measurements, and each has its time. */
  boolean complete() {
    return !measurements.isEmpty() && measurements.stream().allMatch(m -> m.micros() != null);
  }

  String toJson() {
    Gson gson =
        new GsonBuilder()
            .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
            .serializeNulls()
            .setPrettyPrinting()
            .create();
    JsonObject json = gson.toJsonTree(this).getAsJsonObject();
    json.add("recommendations", gson.toJsonTree(recommendations()));
    return gson.toJson(json) + "\n";
  }
}
