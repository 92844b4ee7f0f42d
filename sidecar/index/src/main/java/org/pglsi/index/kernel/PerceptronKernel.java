package org.pglsi.index.kernel;

/**
 * A perceptron's two passes over a batch of points. A batch is one column of {@link #BATCH} floats
 * per input or output. The activation is the sigmoid z / (1 + |z|): it takes only operations that
 * IEEE 754 rounds exactly, and every sum has a fixed order, so all implementations on all machines
 * give the same bits.
 */
public interface PerceptronKernel {
  int BATCH = 64;

  /** Writes the outputs of a batch. */
  void forward(PerceptronShape shape, float[] weights, float[] inputs, float[] outputs);

  /**
   * Adds the gradient of half the squared error to {@code gradient}, for all weights but the output
   * biases. {@code errors} are the outputs less their targets.
   */
  void backward(
      PerceptronShape shape, float[] weights, float[] inputs, float[] errors, float[] gradient);

  /** The implementation that builds use. */
  static PerceptronKernel fastest() {
    return KernelChoice.choose(PerceptronKernel.class, new PlainPerceptronKernel());
  }
}
