package org.pglsi.index.sprig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.data.Distance;
import org.pglsi.index.spi.Options;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;
import org.pglsi.testing.Seeds;

/** The places where the paper, followed to the letter, would go wrong. */
class SprigErrataTest {
  static IhTree model(String name, Layout layout, int leafSpan) {
    Map<String, String> given = Map.of("model", name, "leaf_span", "" + leafSpan);
    return new SprigSettings(Options.of(new SprigKind(), given)).model(layout);
  }

  /** Borders at 0, 1, ..., {@code parts}. */
  private static Borders even(int parts) {
    return Borders.atQuantiles(IntStream.rangeClosed(0, parts).asDoubleStream().toArray(), parts);
  }

  @Test
  void theFittedFunctionPassesThroughItsFourCorners() {
    double[] fitted = FittedIhTree.fit(19, 42, 300, 500, new double[] {42, 50, 43, 77});
    Block phi = new Block(new Words(4).addReals(fitted).finish());
    assertThat(FittedIhTree.evaluate(phi, 0, 19, 300)).isCloseTo(42, within(1e-9));
    assertThat(FittedIhTree.evaluate(phi, 0, 19, 500)).isCloseTo(50, within(1e-9));
    assertThat(FittedIhTree.evaluate(phi, 0, 42, 300)).isCloseTo(43, within(1e-9));
    assertThat(FittedIhTree.evaluate(phi, 0, 42, 500)).isCloseTo(77, within(1e-9));
  }

  /** With a leaf for each cell, the descent alone decides. Uneven borders expose a wrong leaf. */
  @ParameterizedTest
  @ValueSource(strings = {"ih", "ih_plus", "compressed"})
  void theDescentUsesTheLastLevelOfInnerNodes(String name) {
    double[] squares = IntStream.rangeClosed(0, 16).mapToDouble(i -> i * i).toArray();
    Borders borders = Borders.atQuantiles(squares, 16);
    IhTree model = model(name, new Layout(borders, borders), 1);
    assertThat(model.height).isEqualTo(4);
    for (int column = 0; column < 16; column++) {
      for (int row = 0; row < 16; row++) {
        assertThat(model.predict(squares[column] + 0.5, squares[row + 1] - 0.5))
            .isEqualTo(Cell.of(column, row));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ih", "ih_plus", "compressed"})
  void theRowsFractionStaysOutOfTheColumn(String name) {
    IhTree model = model(name, new Layout(even(100), even(37)), 16);
    for (int column = 0; column < 100; column++) {
      for (double y = 0.05; y < 37; y += 0.3) {
        assertThat(model.predict(column + 0.5, y)).isEqualTo(Cell.of(column, (int) y));
      }
    }
  }

  /** No workload of ordinary points would meet the errors that these borders cause. */
  @ParameterizedTest
  @ValueSource(strings = {"ih", "ih_plus", "compressed"})
  void aCellIsFoundHoweverWrongThePrediction(String name) {
    double[] powers = IntStream.rangeClosed(0, 200).mapToDouble(i -> Math.scalb(1.0, i)).toArray();
    Borders borders = Borders.atQuantiles(powers, 200);
    IhTree model = model(name, new Layout(borders, borders), 200);
    assertThat(Cell.column(model.predict(powers[180], 1))).isZero();
    for (int part = 1; part < 200; part++) {
      assertThat(model.locate(powers[part], Math.nextDown(powers[part])))
          .isEqualTo(Cell.of(part, part - 1));
      for (int guess = 0; guess < 200; guess++) {
        assertThat(borders.search(powers[part], guess)).isEqualTo(part);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ih", "ih_plus", "compressed"})
  void aNarrowAxisStopsSplittingAndEdgeCellsAreUnbounded(String name) {
    IhTree model = model(name, new Layout(even(1000), even(3)), 1);
    assertThat(model.height).isEqualTo(5);
    assertThat(model.predict(1000, 3)).isEqualTo(Cell.of(999, 2));
    assertThat(model.predict(-1e300, 1.5)).isEqualTo(Cell.of(0, 1));
    assertThat(model.locate(1e300, -1e300)).isEqualTo(Cell.of(999, 0));
    assertThat(model(name, new Layout(even(4096), even(4096)), 1).height).isEqualTo(8);
  }

  @Test
  void repeatedQuantilesMakeOneBorderAndBothZerosAreOnIt() {
    Borders borders = Borders.atQuantiles(new double[] {-1, -1, -0.0, -0.0, 0, 0, 2, 2}, 8);
    assertThat(borders.parts()).isEqualTo(2);
    assertThat(borders.search(-0.0, 0)).isEqualTo(1);
    assertThat(borders.search(0.0, 1)).isEqualTo(1);
  }

  /** On a line through the pivot the triangle inequality is tight, so rounding could break it. */
  @ParameterizedTest
  @ValueSource(doubles = {1e-320, 1e-160, 1, 1e160, 1.7e308})
  void thePivotBoundNeverExceedsTheDistance(double scale) {
    Random random = Seeds.random(1);
    Pivot pivot = new Pivot(-scale, -0.7 * scale);
    for (int i = 0; i < 5000; i++) {
      double near = random.nextDouble() * scale / 2;
      double far = near + Math.scalb(near, -random.nextInt(54));
      assertThat(Pivot.gap(pivot.key(near, 0.7 * near), pivot.key(far, 0.7 * far)))
          .isLessThanOrEqualTo(Distance.hypot(far - near, 0.7 * far - 0.7 * near));
    }
  }
}
