package org.pglsi.cli.load;

import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Hands out column names that PostgreSQL accepts and that differ from one another. */
final class ColumnNames {
  static final String LOCATION = "location";

  private static final int MAX_BYTES = 63;
  private static final Pattern SPACES = Pattern.compile("[\\h\\v\\p{Cc}]+");

  /** Starts with the point column and PostgreSQL's system columns. */
  private final Set<String> taken =
      new HashSet<>(Set.of(LOCATION, "tableoid", "xmin", "xmax", "cmin", "cmax", "ctid"));

  /** A heading in lower case, as SQL reads a name without quotes, and as one would type it. */
  static String fold(String heading) {
    String spaced = Field.strip(SPACES.matcher(heading).replaceAll(" "));
    return Normalizer.normalize(spaced.toLowerCase(Locale.ROOT), Normalizer.Form.NFC);
  }

  /** {@code wanted}, or if that is taken, the first of wanted_2, wanted_3... that is free. */
  String take(String wanted) {
    String name = shorten(wanted, "");
    for (int n = 2; !taken.add(name); n++) {
      name = shorten(wanted, "_" + n);
    }
    return name;
  }

  private static String shorten(String stem, String suffix) {
    int end =
        stem.offsetByCodePoints(0, Math.min(MAX_BYTES, stem.codePointCount(0, stem.length())));
    while ((stem.substring(0, end) + suffix).getBytes(StandardCharsets.UTF_8).length > MAX_BYTES) {
      end = stem.offsetByCodePoints(end, -1);
    }
    return stem.substring(0, end) + suffix;
  }
}
