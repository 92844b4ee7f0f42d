package org.pglsi.index.rsmi;

import static org.pglsi.index.kernel.PerceptronKernel.BATCH;

import org.pglsi.index.kernel.PerceptronKernel;
import org.pglsi.index.kernel.PerceptronShape;
import org.pglsi.index.store.Words;

/**
 * A trained sub-model, as a view of words. Each output estimates a position in [0, 1), and may
 * stray beyond.
 *
 * <pre>
 * hidden units | outputs | {@link InputScale} | the weights, floats as in {@link PerceptronShape}
 * </pre>
 */
final class Perceptron {
  static final PerceptronKernel KERNEL = PerceptronKernel.fastest();

  private static final int HEAD_WORDS = 2;

  /** Takes the outputs of one entry of a slice. */
  @FunctionalInterface
  interface OutputSink {
    void accept(int entry, float[] outputs);
  }

  private final long[] words;
  private final int scaleAt;
  private final int weightsAt;
  private final PerceptronShape shape;

  /** The model whose words begin at {@code at}. */
  Perceptron(long[] words, int at, int dimensions) {
    this.words = words;
    this.scaleAt = at + HEAD_WORDS;
    this.weightsAt = scaleAt + 2 * dimensions;
    this.shape = new PerceptronShape(dimensions, (int) words[at], (int) words[at + 1]);
  }

  static Perceptron of(InputScale scale, PerceptronShape shape, float[] weights) {
    Words out = new Words(HEAD_WORDS).add(shape.hidden()).add(shape.outputs());
    scale.addTo(out);
    return new Perceptron(out.addFloats(weights).finish(), 0, shape.inputs());
  }

  /** The number of its words. */
  int words() {
    return HEAD_WORDS + 2 * shape.inputs() + Words.forHalves(shape.weights());
  }

  void addTo(Words out) {
    int at = scaleAt - HEAD_WORDS;
    out.addRange(words, at, at + words());
  }

  int outputs() {
    return shape.outputs();
  }

  /** Which of {@code count} equal steps of [0, 1) is nearest to an output. */
  static int step(float output, int count) {
    return Math.max(0, Math.min(count - 1, (int) (output * count)));
  }

  /**
   * The outputs for the probe's point, in the probe's own array. The operations and their order are
   * those of the kernels, which routed the entries at the build.
   */
  float[] predict(Probe probe) {
    float[] inputs = probe.inputs;
    float[] outputs = probe.outputs;
    for (int axis = 0; axis < shape.inputs(); axis++) {
      inputs[axis] = InputScale.input(words, scaleAt, axis, probe.point[axis]);
    }
    if (shape.inputs() == 2) {
      predictOnPlane(inputs[0], inputs[1], outputs);
      return outputs;
    }
    for (int output = 0; output < shape.outputs(); output++) {
      outputs[output] = weight(shape.outputBias(output));
    }
    for (int unit = 0; unit < shape.hidden(); unit++) {
      float sum = weight(unit);
      for (int input = 0; input < shape.inputs(); input++) {
        sum += weight(shape.inputRow(input) + unit) * inputs[input];
      }
      float activation = sigmoid(sum);
      for (int output = 0; output < shape.outputs(); output++) {
        outputs[output] += weight(shape.outputRow(output) + unit) * activation;
      }
    }
    return outputs;
  }

  /** Two inputs have one or two outputs, whose sums then stay in registers. */
  private void predictOnPlane(float x, float y, float[] outputs) {
    boolean both = shape.outputs() == 2;
    float first = weight(shape.outputBias(0));
    float second = both ? weight(shape.outputBias(1)) : 0;
    for (int unit = 0; unit < shape.hidden(); unit++) {
      float activation =
          sigmoid(
              weight(unit)
                  + weight(shape.inputRow(0) + unit) * x
                  + weight(shape.inputRow(1) + unit) * y);
      first += weight(shape.outputRow(0) + unit) * activation;
      if (both) {
        second += weight(shape.outputRow(1) + unit) * activation;
      }
    }
    outputs[0] = first;
    outputs[1] = second;
  }

  private float weight(int index) {
    return Words.floatAt(words, weightsAt, index);
  }

  private static float sigmoid(float sum) {
    return sum / (Math.abs(sum) + 1);
  }

  /** Hands over, for each entry, the very outputs that {@link #predict} gives for its point. */
  void predictAll(Slice slice, OutputSink sink) {
    if (slice.size() == 0) {
      return;
    }
    float[] weights = new float[shape.weights()];
    for (int i = 0; i < weights.length; i++) {
      weights[i] = weight(i);
    }
    float[] inputs = new float[shape.inputs() * BATCH];
    float[] outputs = new float[shape.outputs() * BATCH];
    float[] one = new float[shape.outputs()];
    for (int first = 0; first < slice.size(); first += BATCH) {
      int count = Math.min(BATCH, slice.size() - first);
      for (int axis = 0; axis < shape.inputs(); axis++) {
        for (int i = 0; i < count; i++) {
          inputs[axis * BATCH + i] =
              InputScale.input(words, scaleAt, axis, slice.coordinate(first + i, axis));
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
