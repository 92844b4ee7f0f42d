package org.pglsi.index.shape;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.geom.Geometry;
import org.locationtech.jts.io.ParseException;
import org.locationtech.jts.io.WKTReader;
import org.pglsi.index.DataSet;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.Relation;
import org.pglsi.testing.Seeds;

class PolygonShapeTest {
  private static boolean holds(Shape shape, double x, double y) {
    Entries entries = new Entries(DataSet.layout(2), 1);
    DataSet.add(entries, new double[] {x, y}, 0);
    return shape.holds(entries, 0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        " polygon\n( (0 0,4 0,\t0 4,0 0) ) \r\n",
        "POLYGON Z ((0 0 7, 4 0 7, 0 4 7, 0 0 7))",
        "POLYGON((0 0 7, 4 0 NaN, 0 4 7, 0 0 8))",
        "POLYGONM((0 0 7, 4 0 7, 0 4 7, 0 0 7))",
        "MULTIPOLYGON ZM (EMPTY, ((0 0 1 2, 0 4e0 1 2, 0 4 1 2, +4 0 1 2, 0 0 1 2)))"
      })
  void readsEachSpellingOfATriangle(String wkt) {
    Shape triangle = PolygonShape.parse(wkt);
    assertThat(holds(triangle, 2, 2)).isTrue();
    assertThat(holds(triangle, -0.0, 4)).isTrue();
    assertThat(holds(triangle, 2, Math.nextUp(2.0))).isFalse();
    assertThat(holds(triangle, 1, Double.NaN)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"POLYGON EMPTY", "multipolygon z empty ", "MULTIPOLYGON(EMPTY, EMPTY)"})
  void anEmptyPolygonHoldsNothing(String wkt) {
    Shape nothing = PolygonShape.parse(wkt);
    assertThat(nothing.parts()).isEmpty();
    assertThat(holds(nothing, 0, 0)).isFalse();
    assertThat(nothing.relate(new double[] {-1, -1, 1, 1}, 0)).isEqualTo(Relation.OUTSIDE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                                               | expected POLYGON
          POINT(1 2)                                       | found "POINT(1 2)"
          SRID=4326;POLYGON((0 0,4 0,0 4,0 0))             | found "SRID=4326;
          POLYGON((0 0,4 0,0 4,0 0)) x                     | "x" follows its end
          POLYGON((0 0,4 0,0 4,0 0)))                      | ")" follows its end
          POLYGON EMPTY ((0 0,4 0,0 4,0 0))                | follows its end
          POLYGON((0 0,4 0,0 4,0 0)                        | before its last closing
          POLYGON((0 0,4 0,0 4,0 0)) # note                | character 28
          POLYGON((0 0,4 é,0 4,0 0))                       | character 16
          POLYGON((0 0,4 x,0 4,0 0))                       | Invalid number: x
          POLYGON((0 0,4 0,0 4))                           | closed
          POLYGON((0 0,4 0,0 0))                           | Too few distinct points
          POLYGON((0 0,NaN 0,0 4,0 0))                     | out of range at (NaN 0.0)
          POLYGON((0 0,4 1e999,0 4,0 0))                   | out of range at (4.0 Infinity)
          POLYGON((0 0,1e200 0,0 4,0 0))                   | out of range
          POLYGON((0 0,1e-200 0,0 4,0 0))                  | out of range
          POLYGON((0 0,4 4,4 0,0 4,0 0))                   | Self-intersection at (2.0 2.0)
          POLYGON((0 0,4 0,0 4,0 0),(5 5,6 5,5 6,5 5))     | Hole lies outside shell at (5.0 5.0)
          MULTIPOLYGON(((0 0,9 0,0 9,0 0)),((1 1,2 1,1 2,1 1))) | Nested shells
          """)
  void refusesWithTheCause(String wkt, String cause) {
    assertThatExceptionOfType(BadPolygonException.class)
        .isThrownBy(() -> PolygonShape.parse(wkt))
        .withMessageContaining(cause);
  }

  @Test
  void deepOrLongNonsenseGetsAShortMessage() {
    int many = 100_000;
    for (String wkt :
        new String[] {
          "GEOMETRYCOLLECTION(".repeat(many),
          "MULTIPOLYGON" + "(".repeat(many) + ")".repeat(many),
          "POLYGON((" + "x".repeat(many) + "))",
          " ".repeat(many)
        }) {
      assertThatExceptionOfType(BadPolygonException.class)
          .isThrownBy(() -> PolygonShape.parse(wkt))
          .satisfies(e -> assertThat(e.getMessage()).hasSizeLessThan(300));
    }
  }

  @Test
  void relatesBoxesAsFullTopologyDoes() throws ParseException {
    String wkt =
        "MULTIPOLYGON(((0 0, 20 2, 18 18, 10 12, 0 20, 0 0), (4 4, 4 10, 12 8, 12 4, 4 4)),"
            + " ((6 18, 10 14, 14 20, 6 18)))";
    Geometry area = new WKTReader().read(wkt);
    Geometry outline = area.getBoundary();
    Shape shape = PolygonShape.parse(wkt);
    Random random = Seeds.random(1);
    for (int round = 0; round < 2000; round++) {
      double x = random.nextInt(24) - 2;
      double y = random.nextInt(24) - 2;
      double[] box = {x, y, x + random.nextInt(5), y + random.nextInt(5)};
      Geometry page = area.getFactory().toGeometry(new Envelope(x, box[2], y, box[3]));
      Relation whole = area.intersects(page) ? Relation.INSIDE : Relation.OUTSIDE;
      assertThat(shape.relate(box, 0))
          .as("%s", page)
          .isEqualTo(outline.intersects(page) ? Relation.CROSSING : whole);
    }
  }

  @Test
  void adjacentDoublesFallOnTheRightSideOfALongEdge() {
    double farX = 20_037_508.34;
    double farY = 19_971_868.88;
    Shape below =
        PolygonShape.parse("POLYGON((0 0, %s 0, %s %s, 0 0))".formatted(farX, farX, farY));
    Random random = Seeds.random(2);
    for (int round = 0; round < 2000; round++) {
      double x = 2e7 + 1000 * random.nextDouble();
      double y = x * farY / farX + (random.nextInt(3) - 1) * Math.ulp(x);
      boolean inside = product(y, farX).compareTo(product(x, farY)) <= 0;
      assertThat(holds(below, x, y)).isEqualTo(inside);
      assertThat(below.relate(new double[] {x, y, x, y}, 0))
          .isEqualTo(inside ? Relation.INSIDE : Relation.OUTSIDE);
    }
  }

  private static BigDecimal product(double a, double b) {
    return new BigDecimal(a).multiply(new BigDecimal(b));
  }
}
