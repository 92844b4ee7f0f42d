package org.pglsi.index.rsmi;

import java.util.Arrays;
import org.pglsi.index.store.Words;

/**
 * An inner model: a perceptron whose outputs are a position on a {@link Grid}. Its words are the
 * perceptron and then, as ints, the bits of each output.
 */
final class LearnedRouter implements Router {
  private final Perceptron model;

  /** How many bits of the cell's number each output gives. */
  private final int[] bits;

  LearnedRouter(Perceptron model, int... bits) {
    this.model = model;
    this.bits = bits;
  }

  static LearnedRouter in(long[] words, int at, int dimensions) {
    Perceptron model = new Perceptron(words, at, dimensions);
    int[] bits = new int[model.outputs()];
    Arrays.setAll(bits, output -> Words.intAt(words, at + model.words(), output));
    return new LearnedRouter(model, bits);
  }

  @Override
  public int words() {
    return model.words() + Words.forHalves(bits.length);
  }

  @Override
  public void addTo(Words out) {
    model.addTo(out);
    out.addInts(bits);
  }

  @Override
  public int cells() {
    return 1 << Arrays.stream(bits).sum();
  }

  @Override
  public int cell(Probe probe) {
    return Grid.cell(model.predict(probe), bits);
  }

  @Override
  public void cellsOf(Slice slice, short[] out, int offset) {
    model.predictAll(
        slice, (entry, outputs) -> out[offset + entry] = (short) Grid.cell(outputs, bits));
  }
}
