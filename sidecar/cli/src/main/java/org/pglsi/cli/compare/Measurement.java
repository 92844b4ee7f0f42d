package org.pglsi.cli.compare;

import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One workload through one index: a row of {@code lsi_compare}. The figures are per query. */
record Measurement(
    String workload,
    int n,
    String indexName,
    String kind,
    @Nullable BigDecimal micros,
    @Nullable BigDecimal timesGist,
    @Nullable BigDecimal pages,
    long sizeBytes,
    @Nullable String plan,
    @Nullable Boolean agrees,
    int queries,
    String comparedOn,
    @Nullable String note) {

  static Measurement read(ResultSet row) throws SQLException {
    return new Measurement(
        row.getString("workload"),
        row.getInt("n"),
        row.getString("index_name"),
        row.getString("kind"),
        row.getBigDecimal("micros"),
        row.getBigDecimal("times_gist"),
        row.getBigDecimal("pages"),
        row.getLong("size_bytes"),
        row.getString("plan"),
        row.getObject("agrees", Boolean.class),
        row.getInt("queries"),
        row.getString("compared_on"),
        row.getString("note"));
  }

  /** The groups keep the order of their first members. */
  static Map<String, List<Measurement>> group(
      List<Measurement> measurements, Function<Measurement, String> key) {
    return measurements.stream()
        .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()));
  }

  boolean differs() {
    return Boolean.FALSE.equals(agrees);
  }
}
