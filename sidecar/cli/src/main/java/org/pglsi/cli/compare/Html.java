package org.pglsi.cli.compare;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;

/** Markup. Whatever fills a template is escaped unless it is markup itself, so names stay text. */
record Html(String markup) {
  static final Html NONE = new Html("");

  /** Puts the values in place of each {@code {}}. The template must be the program's own. */
  static Html of(String template, Object... values) {
    StringBuilder markup = new StringBuilder();
    int from = 0;
    for (Object value : values) {
      int slot = template.indexOf("{}", from);
      markup.append(template, from, slot);
      markup.append(value instanceof Html html ? html.markup : escape(value.toString()));
      from = slot + 2;
    }
    return new Html(markup.append(template, from, template.length()).toString());
  }

  static Html join(Stream<Html> parts) {
    return new Html(parts.map(Html::markup).collect(joining("\n")));
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
