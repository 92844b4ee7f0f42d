package org.pglsi.benchmarks.report;

import java.util.Locale;

/** A drawing with a background of its own, so it is legible whatever the page around it. */
final class Svg {
  private static final String STYLE =
      """
      <style>
      text { font: 13px sans-serif; fill: #1f2328 }
      .page { fill: #fff } .band { fill: #f3f5f7 } .grid { fill: #d0d7de } .ink { fill: #1f2328 }
      @media (prefers-color-scheme: dark) {
        text, .ink { fill: #e6edf3 } .page { fill: #0d1117 } .band { fill: #181e26 } .grid { fill: #3d444d }
      }
      </style>
      """;

  private final StringBuilder text = new StringBuilder();

  Svg(int width, int height, String title) {
    text.append(
        String.format(
            Locale.ROOT,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%1$d\" height=\"%2$d\""
                + " viewBox=\"0 0 %1$d %2$d\" role=\"img\">\n<title>%3$s</title>\n",
            width,
            height,
            escape(title)));
    text.append(STYLE);
    box(0, 0, width, height, "page");
  }

  /** {@code paint} is a class of the style sheet, or a colour that starts with #. */
  void box(double x, double y, double width, double height, String paint) {
    text.append(
        String.format(
            Locale.ROOT,
            "<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\" %s=\"%s\"/>\n",
            x,
            y,
            width,
            height,
            paint.startsWith("#") ? "fill" : "class",
            paint));
  }

  /** A disc for a learned kind. The peers share a colour, and differ in shape. */
  void mark(double x, double y, Kind kind) {
    String outline =
        switch (kind) {
          case SPGIST -> "m-4 -4h8v8h-8z";
          case POSTGIS -> "m0 -5l5 9h-10z";
          default -> "m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0 -9 0z";
        };
    text.append(
        String.format(
            Locale.ROOT, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"/>\n", x, y, outline, kind.colour));
  }

  /** {@code y} is the middle of the line, and {@code anchor} is start, middle or end. */
  void label(double x, double y, String anchor, String label) {
    text.append(
        String.format(
            Locale.ROOT,
            "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n",
            x,
            y + 4.5,
            anchor,
            escape(label)));
  }

  String finish() {
    return text + "</svg>\n";
  }

  private static String escape(String label) {
    return label.replace("&", "&amp;").replace("<", "&lt;");
  }
}
