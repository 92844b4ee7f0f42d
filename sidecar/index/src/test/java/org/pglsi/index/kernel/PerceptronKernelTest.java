package org.pglsi.index.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.pglsi.index.kernel.PerceptronKernel.BATCH;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.testing.Seeds;

class PerceptronKernelTest {
  private final PerceptronKernel plain = new PlainPerceptronKernel();
  private final PerceptronKernel vector = KernelChoice.vectorTwin(PerceptronKernel.class);
  private final Random random = Seeds.random(1);

  private float[] randoms(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  @ParameterizedTest
  @CsvSource({"2,16,1", "2,16,2", "2,3,1", "3,51,3", "6,32,6"})
  void everyImplementationGivesTheSameBits(int inputCount, int hidden, int outputCount) {
    PerceptronShape shape = new PerceptronShape(inputCount, hidden, outputCount);
    for (int round = 0; round < 100; round++) {
      float[] weights = randoms(shape.weights());
      float[] inputs = randoms(inputCount * BATCH);
      float[] expected = randoms(outputCount * BATCH);
      float[] actual = randoms(outputCount * BATCH);
      plain.forward(shape, weights, inputs, expected);
      vector.forward(shape, weights, inputs, actual);
      assertThat(Arrays.mismatch(actual, expected)).isEqualTo(-1);

      int point = round % BATCH;
      float[] one = new float[inputCount];
      for (int input = 0; input < inputCount; input++) {
        one[input] = inputs[input * BATCH + point];
      }
      float[] ofOne = new float[outputCount];
      PlainPerceptronKernel.forwardOne(shape, weights, one, ofOne);
      for (int output = 0; output < outputCount; output++) {
        assertThat(ofOne[output]).isEqualTo(expected[output * BATCH + point]);
      }

      float[] plainGradient = randoms(weights.length);
      float[] vectorGradient = plainGradient.clone();
      plain.backward(shape, weights, inputs, expected, plainGradient);
      vector.backward(shape, weights, inputs, expected, vectorGradient);
      assertThat(Arrays.mismatch(vectorGradient, plainGradient)).isEqualTo(-1);
    }
  }

  @Test
  void theGradientIsTheSlopeOfTheLoss() {
    PerceptronShape shape = new PerceptronShape(3, 5, 2);
    float[] weights = randoms(shape.weights());
    float[] inputs = randoms(3 * BATCH);
    float[] errors = new float[2 * BATCH];
    float[] gradient = new float[weights.length];
    plain.forward(shape, weights, inputs, errors);
    plain.backward(shape, weights, inputs, errors, gradient);
    for (int i = 0; i < shape.outputBias(0); i++) {
      double rise =
          loss(shape, weights, inputs, i, 1e-3f) - loss(shape, weights, inputs, i, -1e-3f);
      assertThat((double) gradient[i]).isCloseTo(rise / 2e-3, within(0.05));
    }
  }

  /** Half the squared error against targets of zero, with one weight moved. */
  private double loss(PerceptronShape shape, float[] weights, float[] inputs, int at, float move) {
    float[] moved = weights.clone();
    moved[at] += move;
    float[] outputs = new float[shape.outputs() * BATCH];
    plain.forward(shape, moved, inputs, outputs);
    double loss = 0;
    for (float output : outputs) {
      loss += 0.5 * output * output;
    }
    return loss;
  }

  @Test
  void buildsUseVectorsWhereTheyAreEnabled() {
    assertThat(PerceptronKernel.fastest())
        .hasSameClassAs(KernelChoice.vectorsEnabled() ? vector : plain);
  }
}
