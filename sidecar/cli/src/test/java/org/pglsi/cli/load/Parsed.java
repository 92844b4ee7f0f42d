package org.pglsi.cli.load;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import picocli.CommandLine;

/** A file taken through both readings, with the rows that would go to PostgreSQL. */
record Parsed(TablePlan plan, List<String> rows) {
  /**
   * @param options as on the command line, divided by spaces
   */
  static Parsed of(Path directory, byte[] content, String options)
      throws IOException, SQLException {
    Path file = Files.write(directory.resolve("points"), content);
    TablePlan plan = FileSurvey.plan(file, options(options), position -> {});
    List<String> rows = new ArrayList<>();
    plan.readRows(position -> {}, values -> rows.add(String.join("|", values)));
    return new Parsed(plan, rows);
  }

  static FileOptions options(String words) {
    return CommandLine.populateCommand(
        new FileOptions(), words.isEmpty() ? new String[0] : words.split(" "));
  }

  static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  List<String> columns() {
    return plan.columns().stream().map(c -> c.name() + " " + c.type().sql()).toList();
  }

  String notes() {
    return String.join("\n", plan.notes());
  }
}
