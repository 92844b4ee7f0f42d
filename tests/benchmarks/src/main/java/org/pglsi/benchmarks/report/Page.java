package org.pglsi.benchmarks.report;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Markdown in which figures stand between a named marker and an end marker, each on its own line.
 */
record Page(String text) {
  static final String END = "<!-- end -->";

  static String marker(String name) {
    return "<!-- figures: " + name + " -->";
  }

  Optional<String> figures(String name) {
    return find(name).map(found -> text.substring(found.start(), found.end()).strip() + "\n");
  }

  /** Empty if the page has no such place. */
  Optional<Page> withFigures(String name, String figures) {
    return find(name)
        .map(
            found ->
                new Page(
                    text.substring(0, found.start())
                        + figures
                        + "\n"
                        + text.substring(found.end())));
  }

  private record Span(int start, int end) {}

  private Optional<Span> find(String name) {
    Matcher marker = Pattern.compile("(?m)^" + Pattern.quote(marker(name)) + "\n").matcher(text);
    if (!marker.find()) {
      return Optional.empty();
    }
    int end = text.indexOf(END, marker.end());
    // Without its own end, a section would swallow the prose up to the next one's.
    boolean ended = end >= 0 && text.lastIndexOf("<!-- figures:", end) == marker.start();
    return ended ? Optional.of(new Span(marker.end(), end)) : Optional.empty();
  }
}
