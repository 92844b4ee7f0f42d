package org.pglsi.index.kernel;

import java.util.Arrays;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The perceptron's passes on vectors. Lanes are points going forward and hidden units going back,
 * so no sum ever crosses lanes and the width of a vector cannot change a bit.
 */
public final class VectorPerceptronKernel implements PerceptronKernel {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;

  @Override
  public void forward(PerceptronShape shape, float[] weights, float[] inputs, float[] outputs) {
    for (int output = 0; output < shape.outputs(); output++) {
      Arrays.fill(outputs, output * BATCH, (output + 1) * BATCH, weights[shape.outputBias(output)]);
    }
    for (int unit = 0; unit < shape.hidden(); unit++) {
      for (int i = 0; i < BATCH; i += SPECIES.length()) {
        FloatVector sum = FloatVector.broadcast(SPECIES, weights[unit]);
        for (int input = 0; input < shape.inputs(); input++) {
          float weight = weights[shape.inputRow(input) + unit];
          sum = sum.add(FloatVector.fromArray(SPECIES, inputs, input * BATCH + i).mul(weight));
        }
        FloatVector activation = sum.div(sum.abs().add(1));
        for (int output = 0; output < shape.outputs(); output++) {
          int at = output * BATCH + i;
          FloatVector term = activation.mul(weights[shape.outputRow(output) + unit]);
          FloatVector.fromArray(SPECIES, outputs, at).add(term).intoArray(outputs, at);
        }
      }
    }
  }

  @Override
  public void backward(
      PerceptronShape shape, float[] weights, float[] inputs, float[] errors, float[] gradient) {
    int whole = SPECIES.loopBound(shape.hidden());
    for (int unit = 0; unit < whole; unit += SPECIES.length()) {
      for (int i = 0; i < BATCH; i++) {
        FloatVector sum = FloatVector.fromArray(SPECIES, weights, unit);
        for (int input = 0; input < shape.inputs(); input++) {
          FloatVector row = FloatVector.fromArray(SPECIES, weights, shape.inputRow(input) + unit);
          sum = sum.add(row.mul(inputs[input * BATCH + i]));
        }
        FloatVector activation = sum.div(sum.abs().add(1));
        FloatVector delta = FloatVector.zero(SPECIES);
        for (int output = 0; output < shape.outputs(); output++) {
          int at = shape.outputRow(output) + unit;
          float error = errors[output * BATCH + i];
          FloatVector term = activation.mul(error);
          FloatVector.fromArray(SPECIES, gradient, at).add(term).intoArray(gradient, at);
          delta = delta.add(FloatVector.fromArray(SPECIES, weights, at).mul(error));
        }
        FloatVector rootOfSlope = FloatVector.broadcast(SPECIES, 1f).sub(activation.abs());
        delta = delta.mul(rootOfSlope.mul(rootOfSlope));
        FloatVector.fromArray(SPECIES, gradient, unit).add(delta).intoArray(gradient, unit);
        for (int input = 0; input < shape.inputs(); input++) {
          int at = shape.inputRow(input) + unit;
          FloatVector term = delta.mul(inputs[input * BATCH + i]);
          FloatVector.fromArray(SPECIES, gradient, at).add(term).intoArray(gradient, at);
        }
      }
    }
    if (whole < shape.hidden()) {
      PlainPerceptronKernel.backwardFrom(whole, shape, weights, inputs, errors, gradient);
    }
  }
}
