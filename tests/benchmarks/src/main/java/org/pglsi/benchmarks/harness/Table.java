package org.pglsi.benchmarks.harness;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** A Markdown table, and the way that numbers stand in one. */
public final class Table {
  public static final String NONE = "–";

  private final StringBuilder text = new StringBuilder();

  public Table(List<String> heads) {
    add(heads);
    text.append("|---".repeat(heads.size())).append("|\n");
  }

  public void add(List<String> cells) {
    text.append("| ").append(String.join(" | ", cells)).append(" |\n");
  }

  /** Three significant digits. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return NONE;
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
    int decimals = value == 0 ? 0 : Math.max(0, 3 - rounded.precision() + rounded.scale());
    return String.format(Locale.ROOT, "%,." + decimals + "f", rounded);
  }

  public static String numbers(double... values) {
    return Arrays.stream(values).mapToObj(Table::number).collect(Collectors.joining(", "));
  }

  public static String whole(double value) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%,.0f", value) : NONE;
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
