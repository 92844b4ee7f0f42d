package org.pglsi.cli.compare;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.GsonBuilder;
import java.util.List;

/** The outcome of one call of {@code lsi_compare}. Its components are the fields of the JSON. */
record Comparison(
    int formatVersion,
    String table,
    List<Measurement> measurements,
    List<LeftOut> leftOut,
    List<String> warnings) {

  static final int FORMAT_VERSION = 1;

  /** An index that took no part. */
  record LeftOut(String indexName, String kind, String note) {}

  boolean answersDiffer() {
    return measurements.stream().anyMatch(Measurement::differs);
  }

  /** Whether there are measurements, and each has its time. */
  boolean complete() {
    return !measurements.isEmpty() && measurements.stream().allMatch(m -> m.micros() != null);
  }

  String toJson() {
    return new GsonBuilder()
            .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
            .serializeNulls()
            .setPrettyPrinting()
            .create()
            .toJson(this)
        + "\n";
  }
}
