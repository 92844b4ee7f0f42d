package org.pglsi.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.pglsi.server.Client.ALL_COLUMNS;
import static org.pglsi.server.Client.byId;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.pglsi.index.data.Coordinates;
import org.pglsi.server.Client.Result;

/** Uploads, polygons, lists of boxes, kept odd entries and the sphere, over the protocol. */
class ShapeScanTest extends SidecarFixture {
  private static final List<Row> FEW = ROWS.subList(0, 2000);
  private static final String BELOW = "POLYGON((0 0, 1 0, 1 1, 0 0))";
  private static final String ABOVE = "POLYGON((0 0, 0 1, 1 1, 0 0))";
  private static final Predicate<Row> IS_BELOW = row -> row.axis(1) <= row.axis(0);

  private void upload(int offset, String text) throws IOException {
    client.call(Client.UPLOAD, new Body().u32(offset).string(text));
  }

  private static Row row(long id, double x, double y) {
    return new Row(
        id, List.of(Double.doubleToRawLongBits(x), Double.doubleToRawLongBits(y)), List.of(0L, 0L));
  }

  private List<Long> ids(Query query) throws IOException {
    Result first = client.execute(0, query, 0, 2, 0);
    return client.drain(0, first, 2, 0).stream().map(Row::id).toList();
  }

  @Test
  void aCursorKeepsItsPolygonWhileTheUploadChanges() throws IOException {
    UUID build = client.build("lisa", FEW);
    Query below = new Query(build).polygon(IS_BELOW);
    Query above = new Query(build).polygon(IS_BELOW.negate());
    upload(0, BELOW.substring(0, 9));
    upload(9, BELOW.substring(9));
    Result first = client.execute(1, below, ALL_COLUMNS, 10, 0);
    assertThat(first.enforced()).isEqualTo(1);
    for (int repeat = 0; repeat < 2; repeat++) {
      upload(0, ABOVE);
      assertThat(client.select(above)).isEqualTo(above.bruteForce(FEW));
    }
    assertThat(byId(client.drain(1, first, 100, 0))).isEqualTo(below.bruteForce(FEW));
    upload(0, ABOVE.substring(0, 20));
    assertThat(fails("22023", () -> client.select(above)).hint).contains("POLYGON((");
    upload(20, ABOVE.substring(20));
    assertThat(client.select(above)).isEqualTo(above.bruteForce(FEW));
    upload(ABOVE.length(), "x");
    fails("22023", () -> client.select(above));
  }

  @Test
  void ordersFromABoxAndRefusesABadOne() throws IOException {
    UUID build = client.build("ifx", List.of(row(1, 5, 1), row(2, 9.5, 0.5), row(3, 5, -2)));
    Function<double[], Query> from =
        box -> {
          Body bounds = new Body();
          Arrays.stream(box).forEach(bounds::f64);
          return new Query(build).keepsOdd().qual(4, bounds.bytes());
        };
    Query alongLine = from.apply(new double[] {0, 0, 10, 0}).nearest(1, 5, 0);
    assertThat(client.execute(0, alongLine, 0, 9, 0).enforced()).isEqualTo(1);
    assertThat(ids(alongLine)).containsExactly(2L, 1L, 3L);
    fails("08P01", () -> ids(from.apply(new double[] {0, 0, 10, 0})));
    for (double[] bad : new double[][] {{0, 0, 1}, {1, 0, 0, 0}, {0, 0, 1, Double.NaN}}) {
      fails("08P01", () -> ids(from.apply(bad).nearest(1, 5, 0)));
    }
  }

  @Test
  void qualsCombineInScansCountsAndEstimates() throws IOException {
    UUID build = client.build("rsmi", FEW);
    Query query = new Query(build).anyBox(0, 0, 0.5, 0.5, 0.4, 0.4, 2, 0.9).range(0, 0.1, 1);
    assertThat(client.call(Client.GET_REL_SIZE, query.body()).getDouble())
        .isCloseTo(query.bruteForce(FEW).size(), withinPercentage(20));
    upload(0, BELOW);
    query.polygon(IS_BELOW);
    assertThat(client.call(Client.CAN_LIMIT, query.body()).getInt()).isEqualTo(1);
    assertThat(client.select(query)).isNotEmpty().isEqualTo(query.bruteForce(FEW));
    Result nearest = client.execute(0, query.nearest(5, 0.2, 0.8), ALL_COLUMNS, 5, 0);
    assertThat(nearest.enforced()).isEqualTo(0b111);
    assertThat(client.drain(0, nearest, 99, 0)).isEqualTo(query.bruteForce(FEW));
    assertThat(client.execute(0, query.count(), 0, 0, 0).total())
        .isEqualTo(query.bruteForce(FEW).size());
  }

  @Test
  void theSphereWrapsAndOddEntriesAreKeptOnRequest() throws IOException {
    UUID build =
        client.build(
            "ifx",
            List.of(
                row(1, 170, 0),
                row(2, -179, 0),
                row(3, 0, 0),
                row(4, Double.NaN, Coordinates.NULL),
                row(5, 7, Double.POSITIVE_INFINITY)));
    assertThat(ids(new Query(build).nearest(1, 179, 0).onSphere()))
        .containsExactly(2L, 1L, 3L, 5L, 4L);
    Query crossed = new Query(build).range(0, 1, -1);
    assertThat(ids(crossed)).isEmpty();
    assertThat(ids(crossed.keepsOdd())).containsExactly(5L);
    assertThat(client.execute(0, crossed, 0, 9, 0).enforced()).isZero();
    assertThat(client.call(Client.CAN_LIMIT, crossed.body()).getInt()).isZero();
    Query sides = new Query(build).anyBox(160, -9, 180, 9, -180, -9, -160, 9).keepsOdd();
    assertThat(ids(sides.nearest(1, 179, 0).onSphere())).containsExactly(2L, 1L, 5L);
  }

  @Test
  void malformedQualsAreRefused() throws IOException {
    UUID build = client.build("lisa", FEW);
    fails("22023", () -> client.select(new Query(build).polygon(IS_BELOW)));
    upload(0, BELOW);
    assertThat(client.select(new Query(build).anyBox(new double[4 * 1024]))).isEmpty();
    client.dimensions = 3;
    UUID solid = client.build("lisa", Row.random(50, 3, 1));
    for (Query query :
        List.of(
            new Query(build).polygon(IS_BELOW).polygon(IS_BELOW),
            new Query(build).qual(2, new byte[8]),
            new Query(build).anyBox(),
            new Query(build).anyBox(0, 0, 1),
            new Query(build).qual(3, new byte[33]),
            new Query(build).anyBox(new double[4 * 1025]),
            new Query(build).anyBox(0, 0, 1, 1).anyBox(0, 0, 1, 1),
            new Query(solid).anyBox(0, 0, 1, 1),
            new Query(solid).polygon(IS_BELOW),
            new Query(solid).nearest(1, 0, 0, 0).onSphere())) {
      fails("08P01", () -> client.select(query));
    }
    assertThat(client.select(new Query(solid).anyBox(0, 0, 0, 1, 1, 1))).hasSize(50);
  }

  @Test
  void aMalformedUploadChangesNothing() throws IOException {
    Query below = new Query(client.build("lisa", FEW)).polygon(IS_BELOW);
    upload(0, BELOW);
    for (Body body :
        List.of(
            new Body().u32(3).string("x"),
            new Body().u32(BELOW.length() + 1).string("x"),
            new Body().u32(-1).string("x"),
            new Body().u32(0, -1),
            new Body().u32(0, 9).u64(0),
            new Body().u32(0, 0).u64(0),
            new Body())) {
      fails("08P01", () -> client.call(Client.UPLOAD, body));
    }
    assertThat(client.select(below)).isEqualTo(below.bruteForce(FEW));
  }

  @Test
  void anUploadEndsAt64MiB() throws IOException {
    byte[] spaces = " ".repeat(1 << 16).getBytes(UTF_8);
    for (int offset = 0; offset < 64 << 20; offset += spaces.length) {
      client.call(Client.UPLOAD, new Body().u32(offset, spaces.length).raw(spaces));
    }
    assertThat(fails("54000", () -> upload(64 << 20, " ")).hint).contains("Simplify");
    upload(0, BELOW);
  }
}
