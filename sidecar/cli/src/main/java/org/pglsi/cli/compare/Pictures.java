package org.pglsi.cli.compare;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toList;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.pglsi.cli.compare.Sketches.Figure;
import org.pglsi.cli.compare.Sketches.Sketch;
import org.pglsi.index.IndexKinds;
import org.pglsi.index.spi.IndexKind;

/** Draws the sketches of one page. Each drawing is stored once, and shown whole and close up. */
final class Pictures {
  /** With the charts, a page stays under a megabyte. */
  private static final int BUDGET_BYTES = 850_000;

  /** The style sheet has the classes g0 to g6. */
  private static final int COLOURS = 7;

  private int room = BUDGET_BYTES;
  private int drawings;

  Html render(Sketches all) {
    List<Html> parts = new ArrayList<>();
    all.failures().forEach(failure -> parts.add(Html.of("<p>{}</p>", failure)));
    if (!all.sample().isEmpty() && !all.sketches().isEmpty()) {
      Canvas canvas = new Canvas(all.sample());
      Canvas.CloseUp near = canvas.densest();
      String dots = "d" + drawings++;
      Html definition =
          Html.of(
              "<svg class='stock'><defs><path id='{}' class='dots' d='{}'/></defs></svg>",
              dots,
              canvas.dots());
      boolean drawn = false;
      for (Sketch sketch : all.sketches()) {
        Html picture = picture(sketch, canvas, near, dots);
        int bytes = picture.markup().length() + (drawn ? 0 : definition.markup().length());
        if (bytes > room) {
          parts.add(
              Html.of(
                  "<p>{} is not drawn, to keep the page small.</p>", sketch.index().indexName()));
          continue;
        }
        room -= bytes;
        drawn = true;
        parts.add(picture);
      }
      if (drawn) {
        parts.add(
            0,
            Html.of(
                "<p class='note'>The dots are {} locations from the table. The second view is the"
                    + " marked square, where they are densest.</p>{}",
                Labels.count(all.sample().size()),
                definition));
      }
    }
    return parts.isEmpty()
        ? Html.NONE
        : Html.of("<h2>What each index learned</h2>{}", Html.join(parts.stream()));
  }

  private Html picture(Sketch sketch, Canvas canvas, Canvas.CloseUp near, String dots) {
    String id = "d" + drawings++;
    String kind = Labels.kind(sketch.index().kind());
    return Html.of(
        """
        <figure class='card picture'>
        <figcaption><b>{}</b> <code>{}</code><small>{} {}</small></figcaption>
        <div class='views'>
        <svg viewBox='0 0 {} {}' style='flex-grow:{}' role='img' aria-label='What {} learned'>
        <g id='{}'>{}</g><use href='#{}'/>
        <rect class='marker' x='{}' y='{}' width='{}' height='{}'/></svg>
        <svg class='near' viewBox='{} {} {} {}' style='flex-grow:{}' role='img' aria-label='Close up'>
        <use href='#{}'/><use href='#{}'/></svg>
        </div></figure>""",
        kind,
        sketch.index().indexName(),
        idea(sketch.index().kind()),
        census(sketch.figures()),
        canvas.width(),
        canvas.height(),
        canvas.width(),
        kind,
        id,
        paths(sketch.figures(), canvas),
        dots,
        near.x(),
        near.y(),
        near.side(),
        near.side(),
        near.x(),
        near.y(),
        near.side(),
        near.side(),
        canvas.height(),
        id,
        dots);
  }

  /** A path for each colour, and over them one for the borders. */
  private static Html paths(List<Figure> figures, Canvas canvas) {
    Map<String, StringBuilder> paths = new TreeMap<>();
    for (Figure figure : figures) {
      String style = figure.level() == 0 ? "outer" : "inner g" + figure.group() % COLOURS;
      paths.computeIfAbsent(style, unused -> new StringBuilder()).append(canvas.outline(figure));
    }
    return Html.join(
        paths.entrySet().stream()
            .map(path -> Html.of("<path class='{}' d='{}'/>", path.getKey(), path.getValue())));
  }

  private static String census(List<Figure> figures) {
    return figures.stream()
        .collect(groupingBy(Figure::part, LinkedHashMap::new, toList()))
        .values()
        .stream()
        .map(
            layer -> {
              long pieces = layer.stream().mapToLong(Figure::pieces).sum();
              String part = layer.get(0).part();
              String plural = part.equals("leaf") ? "leaves" : part + "s";
              return Labels.count(pieces)
                  + " "
                  + (pieces == 1 ? part : plural)
                  + (pieces > layer.size()
                      ? " (merged to " + Labels.count(layer.size()) + ")"
                      : "");
            })
        .collect(joining(", ", "", figures.isEmpty() ? "" : "."));
  }

  private static String idea(String kind) {
    return IndexKinds.find(kind).map(IndexKind::description).orElse("");
  }
}
