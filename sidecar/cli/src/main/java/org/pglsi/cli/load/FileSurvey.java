package org.pglsi.cli.load;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The first reading of a whole file, which plans its table. It rejects every value that PostgreSQL
 * would, so that the error can name the line.
 */
final class FileSurvey {
  private static final Pattern TOTAL =
      Pattern.compile("(?i)(?:grand )?(?:totals?|totale|totaal|sum|summe|gesamt) ?:?");

  private final DelimitedFile.Source source;
  private final DelimitedFile file;
  private final PointColumns points;
  private final List<ColumnSurvey> columns;
  private final boolean[] isCoordinate;
  private final MarksSeen coordinateMarks = new MarksSeen();
  private final List<String> notes;
  private long rows;
  private long unlocated;

  private FileSurvey(DelimitedFile.Source source, DelimitedFile file, List<String> notes) {
    this.source = source;
    this.file = file;
    this.notes = new ArrayList<>(notes);
    this.notes.addAll(source.layout().notes());
    points = source.layout().points();
    columns = Stream.generate(ColumnSurvey::new).limit(file.header().size()).toList();
    isCoordinate = new boolean[columns.size()];
    if (points instanceof CoordinatePair pair) {
      isCoordinate[pair.x()] = true;
      isCoordinate[pair.y()] = true;
    }
  }

  /**
   * @param progress is told how many of the file's bytes have been read, and may start again
   */
  static TablePlan plan(Path path, FileOptions options, LongConsumer progress) throws IOException {
    Encoding encoding = Encoding.of(path, options.encoding);
    boolean expected =
        encoding
            .charset()
            .equals(options.encoding == null ? StandardCharsets.UTF_8 : options.encoding);
    List<String> notes =
        expected
            ? List.of()
            : List.of("Read as " + encoding.charset() + ", as the file's start shows.");
    try {
      return plan(path, options, encoding, notes, progress);
    } catch (UndecodableText bad) {
      if (encoding.basis() != Encoding.Basis.ASSUMED) {
        throw bad.explain(path, encoding);
      }
      String guess =
          "The file is not UTF-8. Guessed %s, which gives %s. If that is wrong, drop the table and"
                  .formatted(Encoding.WESTERN.charset(), bad.readAs(Encoding.WESTERN.charset()))
              + " load it again with --encoding.";
      try {
        return plan(path, options, Encoding.WESTERN, List.of(guess), progress);
      } catch (UndecodableText notWestern) {
        throw bad.explain(path, encoding);
      }
    }
  }

  private static TablePlan plan(
      Path path, FileOptions options, Encoding encoding, List<String> notes, LongConsumer progress)
      throws IOException {
    FileTime modified = Files.getLastModifiedTime(path);
    DelimitedFile.Source source =
        new DelimitedFile.Source(
            path, encoding, LayoutFinder.find(path, options, encoding), options.nullText);
    try (DelimitedFile file = DelimitedFile.open(source, progress)) {
      FileSurvey survey = new FileSurvey(source, file, notes);
      survey.readRows();
      return survey.conclude(survey.decimalMark(options.decimal), modified);
    }
  }

  private void readRows() throws IOException {
    String lastStart = "";
    long lastLine = 0;
    boolean warned = false;
    for (String[] row = file.next(); row != null; row = file.next()) {
      unlocated += points.check(file, row) ? 0 : 1;
      for (int c = 0; c < row.length; c++) {
        if (isCoordinate[c]) {
          coordinateMarks.add(row[c], file.line());
        } else {
          columns.get(c).add(row[c], file.line());
        }
      }
      warned = warned || (file.spansLines() && reportSwallowedRows(row));
      rows++;
      lastStart = row[0];
      lastLine = file.line();
    }
    if (rows > 1 && TOTAL.matcher(lastStart).matches()) {
      reportTotals(new Field(lastLine, lastStart));
    }
  }

  /** Two stray quotes in one column are valid CSV, and turn the rows between them into a value. */
  private boolean reportSwallowedRows(String[] row) {
    char delimiter = source.layout().delimiter();
    for (String field : row) {
      if (field.lines().count() > 1
          && field.chars().filter(c -> c == delimiter).count() >= row.length - 1) {
        notes.add(
            "The quoted value %s runs over lines that look like rows. If they are, drop the table"
                    .formatted(new Field(file.line(), field))
                + " and load it again with --no-quotes.");
        return true;
      }
    }
    return false;
  }

  /** A sum of coordinates would pass for a point. Among names, though, "Total" may be one too. */
  private void reportTotals(Field label) {
    if (columns.get(0).nonNumbers() == 1) {
      throw Field.error(
          source.path(),
          label.line(),
          "the last row starts with " + Field.show(label.text()) + ", so it seems to hold totals",
          "Delete that line.");
    }
    notes.add(
        "The last row starts with " + label + ". If it holds totals, delete it from the table.");
  }

  private DecimalMark decimalMark(@Nullable DecimalMark given) {
    List<MarksSeen> others =
        columns.stream().filter(c -> c.nonNumbers() == 0).map(ColumnSurvey::marks).toList();
    DecimalMark mark =
        new DecimalChoice(source.path(), source.layout().delimiter(), coordinateMarks, others)
            .choose(given, notes);
    if (given == null && mark == DecimalMark.COMMA) {
      notes.add("Read commas in numbers as decimal marks.");
    }
    return mark;
  }

  private TablePlan conclude(DecimalMark mark, FileTime modified) {
    ColumnNames free = new ColumnNames();
    List<String> names = IntStream.range(0, columns.size()).mapToObj(c -> name(c, free)).toList();
    int key = names.indexOf(TablePlan.KEY);
    boolean keyCandidate = false;
    List<TablePlan.Column> kept = new ArrayList<>();
    for (int c = 0; c < columns.size(); c++) {
      ColumnSurvey column = columns.get(c);
      ColumnType type = isCoordinate[c] ? ColumnType.DOUBLE : column.type(mark);
      if (c == key && column.values() == rows) {
        type = type == ColumnType.EMPTY ? ColumnType.INTEGER : type;
        keyCandidate = type.isInteger();
      }
      // A stray delimiter makes a column without a heading or a value.
      if (type != ColumnType.EMPTY
          || !Field.isBlank(file.header().get(c))
          || points.places().contains(c)) {
        kept.add(new TablePlan.Column(c, names.get(c), type));
      }
      Field spoiler = column.spoiler(mark);
      if (spoiler != null) {
        notes.add("The column %s is text, because of %s.".formatted(names.get(c), spoiler));
      }
    }
    return new TablePlan(
        source,
        modified,
        kept,
        points.describe(names),
        keyCandidate,
        free.take(key < 0 ? TablePlan.KEY : "row_id"),
        rows,
        unlocated,
        notes);
  }

  private String name(int column, ColumnNames free) {
    String heading = file.header().get(column);
    String wanted = ColumnNames.fold(heading);
    String name = free.take(wanted.isEmpty() ? "column_" + (column + 1) : wanted);
    if (!wanted.isEmpty() && !name.equals(wanted)) {
      notes.add("The file's column %s is named %s.".formatted(Field.show(heading), name));
    }
    return name;
  }
}
