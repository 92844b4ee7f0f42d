package org.pglsi.index.kernel;

import java.util.Arrays;

/** The perceptron's passes as simple loops. */
public final class PlainPerceptronKernel implements PerceptronKernel {
  /** Writes the outputs of one point, with the bits that it would get in a batch. */
  public static void forwardOne(
      PerceptronShape shape, float[] weights, float[] inputs, float[] outputs) {
    for (int output = 0; output < shape.outputs(); output++) {
      outputs[output] = weights[shape.outputBias(output)];
    }
    for (int unit = 0; unit < shape.hidden(); unit++) {
      float sum = weights[unit];
      for (int input = 0; input < shape.inputs(); input++) {
        sum += weights[shape.inputRow(input) + unit] * inputs[input];
      }
      float activation = sigmoid(sum);
      for (int output = 0; output < shape.outputs(); output++) {
        outputs[output] += weights[shape.outputRow(output) + unit] * activation;
      }
    }
  }

  @Override
  public void forward(PerceptronShape shape, float[] weights, float[] inputs, float[] outputs) {
    for (int output = 0; output < shape.outputs(); output++) {
      Arrays.fill(outputs, output * BATCH, (output + 1) * BATCH, weights[shape.outputBias(output)]);
    }
    float[] activations = new float[BATCH];
    for (int unit = 0; unit < shape.hidden(); unit++) {
      activate(shape, weights, inputs, unit, activations);
      for (int output = 0; output < shape.outputs(); output++) {
        float weight = weights[shape.outputRow(output) + unit];
        for (int i = 0; i < BATCH; i++) {
          outputs[output * BATCH + i] += weight * activations[i];
        }
      }
    }
  }

  @Override
  public void backward(
      PerceptronShape shape, float[] weights, float[] inputs, float[] errors, float[] gradient) {
    backwardFrom(0, shape, weights, inputs, errors, gradient);
  }

  /** The backward pass for the hidden units from {@code firstUnit} on. */
  static void backwardFrom(
      int firstUnit,
      PerceptronShape shape,
      float[] weights,
      float[] inputs,
      float[] errors,
      float[] gradient) {
    float[] activations = new float[BATCH];
    float[] deltas = new float[BATCH];
    for (int unit = firstUnit; unit < shape.hidden(); unit++) {
      activate(shape, weights, inputs, unit, activations);
      Arrays.fill(deltas, 0);
      for (int output = 0; output < shape.outputs(); output++) {
        int at = shape.outputRow(output) + unit;
        float sum = gradient[at];
        for (int i = 0; i < BATCH; i++) {
          sum += activations[i] * errors[output * BATCH + i];
          deltas[i] += weights[at] * errors[output * BATCH + i];
        }
        gradient[at] = sum;
      }
      float biasSum = gradient[unit];
      for (int i = 0; i < BATCH; i++) {
        float rootOfSlope = 1 - Math.abs(activations[i]);
        deltas[i] *= rootOfSlope * rootOfSlope;
        biasSum += deltas[i];
      }
      gradient[unit] = biasSum;
      for (int input = 0; input < shape.inputs(); input++) {
        float sum = gradient[shape.inputRow(input) + unit];
        for (int i = 0; i < BATCH; i++) {
          sum += deltas[i] * inputs[input * BATCH + i];
        }
        gradient[shape.inputRow(input) + unit] = sum;
      }
    }
  }

  private static void activate(
      PerceptronShape shape, float[] weights, float[] inputs, int unit, float[] activations) {
    Arrays.fill(activations, weights[unit]);
    for (int input = 0; input < shape.inputs(); input++) {
      float weight = weights[shape.inputRow(input) + unit];
      for (int i = 0; i < BATCH; i++) {
        activations[i] += weight * inputs[input * BATCH + i];
      }
    }
    for (int i = 0; i < BATCH; i++) {
      activations[i] = sigmoid(activations[i]);
    }
  }

  private static float sigmoid(float sum) {
    return sum / (Math.abs(sum) + 1);
  }
}
