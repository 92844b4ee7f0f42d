package org.pglsi.index.sprig;

import java.util.Map;
import org.pglsi.index.spi.Options;
import org.pglsi.index.spi.Structure;

/**
 * The size and accuracy of one model on an index's grid (§6.1), for benchmarks.
 *
 * @param meanError the columns plus the rows by which a prediction misses (Equation 20)
 */
public record ModelScore(int bytes, double meanError) {
  /** Scores a model, named as by the option {@code model}, on the grid of a SPRIG+ structure. */
  public static ModelScore of(Structure sprig, String model, double[] xs, double[] ys) {
    IhTree built = ((Sprig) sprig).model();
    SprigSettings settings = new SprigSettings(Options.of(new SprigKind(), Map.of("model", model)));
    IhTree tree = settings.model(new Layout(built.xs, built.ys));
    long error = 0;
    for (int i = 0; i < xs.length; i++) {
      int guess = tree.predict(xs[i], ys[i]);
      int cell = tree.locate(xs[i], ys[i]);
      error += Math.abs(Cell.column(guess) - Cell.column(cell));
      error += Math.abs(Cell.row(guess) - Cell.row(cell));
    }
    return new ModelScore(tree.bytes(), (double) error / xs.length);
  }
}
