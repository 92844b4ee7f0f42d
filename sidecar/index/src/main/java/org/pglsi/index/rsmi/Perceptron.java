package org.pglsi.index.rsmi;

import static org.pglsi.index.kernel.PerceptronKernel.BATCH;

import org.pglsi.index.kernel.PerceptronKernel;
import org.pglsi.index.kernel.PerceptronShape;
import org.pglsi.index.kernel.PlainPerceptronKernel;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;

/** A trained sub-model. Each output estimates a position in [0, 1), and may stray beyond. */
final class Perceptron {
  static final PerceptronKernel KERNEL = PerceptronKernel.fastest();

  /** Takes the outputs of one entry of a slice. */
  @FunctionalInterface
  interface OutputSink {
    void accept(int entry, float[] outputs);
  }

  private final InputScale scale;
  private final PerceptronShape shape;
  private final float[] weights;

  Perceptron(InputScale scale, PerceptronShape shape, float[] weights) {
    this.scale = scale;
    this.shape = shape;
    this.weights = weights;
  }

  static Perceptron read(ModelInput in, int dimensions, int outputs) {
    InputScale scale = InputScale.read(in, dimensions);
    PerceptronShape shape = new PerceptronShape(dimensions, in.readInt(), outputs);
    float[] weights = in.readFloats();
    if (outputs > dimensions || weights.length != shape.weights()) {
      throw in.damaged("a model's weights do not fit its shape");
    }
    return new Perceptron(scale, shape, weights);
  }

  void write(ModelOutput out) {
    scale.write(out);
    out.writeInt(shape.hidden());
    out.writeFloats(weights);
  }

  /** Which of {@code count} equal steps of [0, 1) is nearest to an output. */
  static int step(float output, int count) {
    return Math.max(0, Math.min(count - 1, (int) (output * count)));
  }

  /** The outputs for the probe's point, in the probe's own array. */
  float[] predict(Probe probe) {
    for (int axis = 0; axis < shape.inputs(); axis++) {
      probe.inputs[axis] = scale.input(axis, probe.point[axis]);
    }
    PlainPerceptronKernel.forwardOne(shape, weights, probe.inputs, probe.outputs);
    return probe.outputs;
  }

  /** Hands over, for each entry, the very outputs that {@link #predict} gives for its point. */
  void predictAll(Slice slice, OutputSink sink) {
    float[] inputs = new float[shape.inputs() * BATCH];
    float[] outputs = new float[shape.outputs() * BATCH];
    float[] one = new float[shape.outputs()];
    for (int first = 0; first < slice.size(); first += BATCH) {
      int count = Math.min(BATCH, slice.size() - first);
      for (int axis = 0; axis < shape.inputs(); axis++) {
        for (int i = 0; i < count; i++) {
          inputs[axis * BATCH + i] = scale.input(axis, slice.coordinate(first + i, axis));
        }
      }
      KERNEL.forward(shape, weights, inputs, outputs);
      for (int i = 0; i < count; i++) {
        for (int output = 0; output < one.length; output++) {
          one[output] = outputs[output * BATCH + i];
        }
        sink.accept(first + i, one);
      }
    }
  }
}
