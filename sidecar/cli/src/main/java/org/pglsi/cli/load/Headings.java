package org.pglsi.cli.load;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pglsi.cli.error.CommandException;

/** A line that may be the header, searched for the columns that the options or custom name. */
record Headings(Path path, long line, List<String> fields, FileOptions options) {
  private static final List<String> X_NAMES =
      List.of("lon", "lng", "long", "longitude", "x", "easting");
  private static final List<String> Y_NAMES = List.of("lat", "latitude", "y", "northing");
  private static final List<String> WKT_NAMES =
      List.of("wkt", "ewkt", "wkt_geom", "geom", "the_geom", "geometry", "geog", "geography");

  private static final Pattern WORD_BREAK =
      Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})");
  private static final int SHOWN_HEADINGS = 12;

  /** Null if they are not here. Throws if there is more than one choice. */
  @Nullable PointColumns findPoints() {
    if (options.wkt != null) {
      return wkt();
    }
    List<Integer> xs = places(options.x, X_NAMES);
    List<Integer> ys = places(options.y, Y_NAMES);
    if (!xs.isEmpty() && !ys.isEmpty()) {
      return pair(xs, ys);
    }
    if (options.x != null || options.y != null) {
      return null;
    }
    PointColumns wkt = wkt();
    return wkt == null ? pairByWords() : wkt;
  }

  /** Says what {@link #findPoints} missed. */
  CommandException noPoints() {
    String missing;
    if (options.wkt != null) {
      missing = missing("--wkt", options.wkt, WKT_NAMES);
    } else if (places(options.x, X_NAMES).isEmpty()) {
      missing = missing("x", options.x, X_NAMES);
    } else {
      missing = missing("y", options.y, Y_NAMES);
    }
    return Field.error(
        path,
        line,
        missing,
        "Name the columns with -x and -y, or --wkt; without a header, by number, as in -x 2 -y 3."
            + " If the fields are divided wrongly, give --delimiter or check the quotes.");
  }

  private String missing(String role, @Nullable String given, List<String> usual) {
    String wanted =
        FileOptions.place(given) >= 0
            ? "number " + given
            : "named " + (given == null ? String.join(" or ", usual) : Field.show(given));
    return "no column for %s: of %s, none is %s"
        .formatted(role, show(IntStream.range(0, fields.size()).boxed().toList()), wanted);
  }

  private @Nullable PointColumns wkt() {
    List<Integer> found = places(options.wkt, WKT_NAMES);
    return found.isEmpty() ? null : new WktColumn(only(found, "the point", "--wkt"));
  }

  /** Headings that differ only in the word for the axis, such as stop_lon and stop_lat. */
  private @Nullable PointColumns pairByWords() {
    List<@Nullable String> xStems = new ArrayList<>();
    List<@Nullable String> yStems = new ArrayList<>();
    for (String heading : fields.subList(0, Math.min(fields.size(), DelimitedFile.MAX_COLUMNS))) {
      xStems.add(stem(heading, X_NAMES));
      yStems.add(stem(heading, Y_NAMES));
    }
    List<Integer> xs = partnered(xStems, yStems);
    return xs.isEmpty() ? null : pair(xs, partnered(yStems, xStems));
  }

  private static List<Integer> partnered(
      List<@Nullable String> stems, List<@Nullable String> others) {
    return IntStream.range(0, stems.size())
        .filter(c -> stems.get(c) != null && others.get(c) == null && others.contains(stems.get(c)))
        .boxed()
        .toList();
  }

  /** The heading's other words, or null if none of its words is among {@code names}. */
  private static @Nullable String stem(String heading, List<String> names) {
    List<String> words =
        WORD_BREAK
            .splitAsStream(heading)
            .filter(word -> !word.isEmpty())
            .map(ColumnNames::fold)
            .collect(Collectors.toCollection(ArrayList::new));
    return words.removeAll(names) ? String.join(" ", words) : null;
  }

  private @Nullable PointColumns pair(List<Integer> xs, List<Integer> ys) {
    if (ys.isEmpty()) {
      return null;
    }
    int x = only(xs, "x", "-x");
    int y = only(ys, "y", "-y");
    if (x == y) {
      throw Field.error(
          path, line, "x and y are the same column", "Give -x and -y different columns.");
    }
    return new CoordinatePair(x, y);
  }

  private List<Integer> places(@Nullable String given, List<String> usual) {
    int place = FileOptions.place(given);
    if (place >= 0) {
      return place < fields.size() ? List.of(place) : List.of();
    }
    List<String> names = given == null ? usual : List.of(ColumnNames.fold(given));
    return IntStream.range(0, fields.size())
        .filter(column -> names.contains(ColumnNames.fold(fields.get(column))))
        .boxed()
        .toList();
  }

  private int only(List<Integer> found, String role, String option) {
    if (found.size() > 1) {
      throw Field.error(
          path,
          line,
          "any of %s could be %s".formatted(show(found), role),
          "Choose by name or number, as in %s %d.".formatted(option, found.get(0) + 1));
    }
    return found.get(0);
  }

  private String show(List<Integer> places) {
    return places.stream()
        .limit(SHOWN_HEADINGS)
        .map(place -> Field.show(fields.get(place)))
        .collect(Collectors.joining(", ", "[", places.size() > SHOWN_HEADINGS ? ", ...]" : "]"));
  }
}
