package org.pglsi.index.kernel;

/**
 * The sizes of a perceptron with one hidden layer, and the places of its weights in one array.
 *
 * <pre>
 * hidden biases | a row of hidden weights per input | a row per output | output biases
 * </pre>
 */
public record PerceptronShape(int inputs, int hidden, int outputs) {
  public int inputRow(int input) {
    return (1 + input) * hidden;
  }

  public int outputRow(int output) {
    return (1 + inputs + output) * hidden;
  }

  public int outputBias(int output) {
    return outputRow(outputs) + output;
  }

  public int weights() {
    return outputBias(outputs);
  }
}
