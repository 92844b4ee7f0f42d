package org.pglsi.cli.text;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Rows under a header: some columns of words, aligned left, then figures, aligned right. */
public final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();
  private final int wordColumns;

  public TextTable(List<String> header, int wordColumns) {
    rows.add(header);
    this.wordColumns = wordColumns;
  }

  public void add(List<String> row) {
    rows.add(row);
  }

  public String plain() {
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      for (int column = 0; column < row.size(); column++) {
        String cell = row.get(column);
        String padding = " ".repeat(width(column) - cell.length());
        text.append("  ").append(column < wordColumns ? cell + padding : padding + cell);
      }
      while (text.charAt(text.length() - 1) == ' ') {
        text.setLength(text.length() - 1);
      }
      text.append('\n');
    }
    return text.toString();
  }

  public String markdown() {
    List<String> lines = new ArrayList<>();
    for (List<String> row : rows) {
      lines.add(
          row.stream()
              .map(TextTable::escapeMarkdown)
              .collect(Collectors.joining(" | ", "| ", " |")));
    }
    lines.add(
        1,
        IntStream.range(0, rows.get(0).size())
            .mapToObj(column -> column < wordColumns ? "---" : "---:")
            .collect(Collectors.joining("|", "|", "|")));
    return String.join("\n", lines) + "\n";
  }

  /** An underscore inside a word is no markup, and is left readable. */
  public static String escapeMarkdown(String text) {
    return text.replaceAll("[\\\\`*<>\\[\\]|&~]|(?<!\\w)_|_(?!\\w)", "\\\\$0")
        .replaceAll("\\R", " ");
  }

  private int width(int column) {
    return rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0);
  }
}
