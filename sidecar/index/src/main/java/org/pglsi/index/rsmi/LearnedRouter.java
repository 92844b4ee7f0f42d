package org.pglsi.index.rsmi;

import java.util.Arrays;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/** An inner model: a perceptron whose outputs are a position on a {@link Grid}. */
final class LearnedRouter implements Router {
  private final Perceptron model;

  /** How many bits of the cell's number each output gives. */
  private final int[] bits;

  LearnedRouter(Perceptron model, int... bits) {
    this.model = model;
    this.bits = bits;
  }

  static LearnedRouter read(ModelInput in, int dimensions) {
    int[] bits = in.readInts();
    return new LearnedRouter(Perceptron.read(in, dimensions, bits.length), bits);
  }

  @Override
  public void write(ModelOutput out) {
    out.writeInt(LEARNED);
    out.writeInts(bits);
    model.write(out);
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
