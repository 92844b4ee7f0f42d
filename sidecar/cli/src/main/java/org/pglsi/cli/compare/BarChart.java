package org.pglsi.cli.compare;

import java.util.List;
import java.util.Locale;

/**
 * Bars from zero, with a line at GiST's. The labels are HTML, so they keep their size on a phone.
 */
final class BarChart {
  private BarChart() {}

  /**
   * @param value NaN for no bar
   * @param style a class of the style sheet; the line is drawn at the first bar of class "gist"
   */
  record Bar(String label, double value, String text, String style) {}

  static Html render(String title, Html subtitle, List<Bar> bars) {
    double longest = bars.stream().mapToDouble(Bar::value).filter(v -> v > 0).max().orElse(1);
    Html line =
        bars.stream()
            .filter(bar -> bar.style.equals("gist") && bar.value > 0)
            .findFirst()
            .map(bar -> percent(bar.value, longest))
            .map(x -> Html.of("<line x1='{}' x2='{}' y2='100%'/>", x, x))
            .orElse(Html.NONE);
    return Html.of(
        "<figure class='card'><figcaption><b>{}</b>{}</figcaption><div class='bars'>{}</div></figure>",
        title,
        subtitle,
        Html.join(
            bars.stream()
                .map(
                    bar ->
                        Html.of(
                            "<span>{}</span><svg aria-hidden='true'><rect class='{}' y='4'"
                                + " height='14' rx='2' width='{}'/>{}</svg><data value='{}'>{}</data>",
                            bar.label,
                            bar.style,
                            percent(bar.value, longest),
                            line,
                            bar.value,
                            bar.text))));
  }

  private static String percent(double value, double whole) {
    return String.format(Locale.ROOT, "%.1f%%", value > 0 ? 100 * value / whole : 0);
  }
}
