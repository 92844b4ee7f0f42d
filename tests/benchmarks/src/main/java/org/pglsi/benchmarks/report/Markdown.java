package org.pglsi.benchmarks.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Numbers and tables as the report writes them. */
final class Markdown {
  static final String ABSENT = "–";

  private Markdown() {}

  static String whole(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** Three significant digits, or all of the whole part. */
  static String number(double value) {
    return String.format(
        Locale.ROOT, value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : "%.2f", value);
  }

  /** Rounded down, so that a ratio that misses its target never reads as equal to it. */
  static String ratio(double value) {
    return BigDecimal.valueOf(value).setScale(value >= 10 ? 1 : 2, RoundingMode.FLOOR) + "×";
  }

  static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  static String verdict(boolean met) {
    return met ? "yes" : "**no**";
  }

  /** The first {@code textColumns} are aligned left, the others right. Empty if it has no rows. */
  static String table(List<String> header, int textColumns, List<List<String>> rows) {
    if (rows.isEmpty()) {
      return "";
    }
    List<String> rule = new ArrayList<>();
    for (int column = 0; column < header.size(); column++) {
      rule.add(column < textColumns ? "---" : "---:");
    }
    StringBuilder text = new StringBuilder(line(header));
    text.append('|').append(String.join("|", rule)).append("|\n");
    rows.forEach(row -> text.append(line(row)));
    return text.toString();
  }

  private static String line(List<String> cells) {
    List<String> escaped = cells.stream().map(cell -> cell.replace("|", "\\|")).toList();
    return "| " + String.join(" | ", escaped) + " |\n";
  }
}
