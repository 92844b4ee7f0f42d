package org.pglsi.index.curve;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CurveTest {
  /** The cells by curve value; it fails unless each value is taken once. */
  private static int[][] walk(Curve curve, int dimensions, int bits) {
    int[][] cells = new int[1 << (dimensions * bits)][];
    for (int number = 0; number < cells.length; number++) {
      int[] cell = new int[dimensions];
      for (int axis = 0; axis < dimensions; axis++) {
        cell[axis] = (number >> (axis * bits)) & ((1 << bits) - 1);
      }
      cells[(int) curve.value(cell.clone(), bits)] = cell;
    }
    assertThat(Arrays.asList(cells)).doesNotContainNull();
    return cells;
  }

  @ParameterizedTest
  @CsvSource({"2,1", "2,2", "2,5", "3,1", "3,4", "4,3", "5,2", "6,2"})
  void hilbertStepsToANeighbourEachTime(int dimensions, int bits) {
    int[][] cells = walk(Curve.HILBERT, dimensions, bits);
    for (int i = 1; i < cells.length; i++) {
      int[] from = cells[i - 1];
      int[] to = cells[i];
      assertThat(IntStream.range(0, dimensions).map(a -> Math.abs(to[a] - from[a])).sum()).isOne();
    }
  }

  @Test
  void zInterleavesTheAxes() {
    assertThat(walk(Curve.Z, 3, 2)[0b101_011]).containsExactly(0b10, 0b01, 0b11);
  }

  @ParameterizedTest
  @EnumSource
  void theFinestGridStillHasPositiveValues(Curve curve) {
    for (int dimensions = 2; dimensions <= 6; dimensions++) {
      int bits = Curve.maxBits(dimensions);
      int[] cell = new int[dimensions];
      Arrays.fill(cell, (1 << bits) - 1);
      assertThat(curve.value(cell, bits) >> (dimensions * bits - 1)).isOne();
    }
  }
}
