package org.pglsi.index.rsmi;

import static org.pglsi.index.kernel.PerceptronKernel.BATCH;

import java.util.Arrays;
import java.util.Random;
import org.pglsi.index.data.Entries;
import org.pglsi.index.kernel.PerceptronShape;
import org.pglsi.index.sort.KeySort;

/** Fits one perceptron to the L2 loss (Equation 3) with Adam, in seeded mini-batches. */
final class Training {
  /** The most points that one model is trained on. */
  static final int MAX_SAMPLE = 8192;

  private static final long SEED = 1;
  private static final float FIRST_RATE = 0.5f;
  private static final float OUTPUT_RATE_SHARE = 0.03f;
  private static final float FIRST_STEEPNESS = 4f;
  private static final float MEAN_DECAY = 0.9f;
  private static final float SQUARE_DECAY = 0.99f;

  /** Keeps the mean squares off zero, and off subnormal values, which are slow. */
  private static final float SQUARE_FLOOR = 1e-12f;

  private final Random random = new Random(SEED);
  private final InputScale scale;
  private final PerceptronShape shape;
  private final float[][] inputBatches;
  private final float[][] targetBatches;
  private final float[] weights;
  private final float[] errors;
  private final float[] gradient;
  private final float[] means;
  private final float[] squares;
  private float meanBias = 1;
  private float squareBias = 1;

  /** {@code targets} has a column per output, with a value in [0, 1) for each point. */
  Training(Entries points, InputScale scale, float[][] targets, int hiddenUnits) {
    this.scale = scale;
    shape = new PerceptronShape(points.dimensions(), hiddenUnits, targets.length);
    int batches = (Math.min(points.size(), MAX_SAMPLE) + BATCH - 1) / BATCH;
    inputBatches = new float[batches][shape.inputs() * BATCH];
    targetBatches = new float[batches][shape.outputs() * BATCH];
    weights = new float[shape.weights()];
    errors = new float[shape.outputs() * BATCH];
    gradient = new float[weights.length];
    means = new float[weights.length];
    squares = new float[weights.length];
    deal(points, targets);
    initialise();
  }

  /** Trains with a rate that falls to zero. {@code eachEpoch} may throw to stop it. */
  Perceptron run(int epochs, Runnable eachEpoch) {
    int steps = epochs * inputBatches.length;
    for (int step = 0; step < steps; step++) {
      int batch = step % inputBatches.length;
      if (batch == 0) {
        eachEpoch.run();
      }
      differentiate(inputBatches[batch], targetBatches[batch]);
      descend(FIRST_RATE * (steps - step) / steps);
    }
    return Perceptron.of(scale, shape, weights);
  }

  /** Shuffles points into the batches; the last batch fills up with repeats. */
  private void deal(Entries points, float[][] targets) {
    int size = points.size();
    int[] deck = KeySort.identity(size);
    for (int i = 0; i < inputBatches.length * BATCH; i++) {
      int top = i % size;
      int drawn = top + random.nextInt(size - top);
      int point = deck[drawn];
      deck[drawn] = deck[top];
      deck[top] = point;
      for (int axis = 0; axis < shape.inputs(); axis++) {
        inputBatches[i / BATCH][axis * BATCH + i % BATCH] =
            scale.input(axis, points.axis(axis)[point]);
      }
      for (int output = 0; output < shape.outputs(); output++) {
        targetBatches[i / BATCH][output * BATCH + i % BATCH] = targets[output][point];
      }
    }
  }

  /** The targets step across the axes, so each unit starts as such a step at a quantile. */
  private void initialise() {
    int inputs = shape.inputs();
    for (int axis = 0; axis < inputs; axis++) {
      float[] values = Arrays.copyOfRange(inputBatches[0], axis * BATCH, (axis + 1) * BATCH);
      Arrays.sort(values);
      int units = (shape.hidden() - axis + inputs - 1) / inputs;
      for (int i = 0; i < units; i++) {
        int unit = i * inputs + axis;
        weights[shape.inputRow(axis) + unit] = FIRST_STEEPNESS;
        weights[unit] = -FIRST_STEEPNESS * values[(2 * i + 1) * BATCH / (2 * units)];
      }
    }
    Arrays.fill(weights, shape.outputBias(0), weights.length, 0.5f);
  }

  private void differentiate(float[] inputs, float[] targets) {
    Perceptron.KERNEL.forward(shape, weights, inputs, errors);
    Arrays.fill(gradient, 0);
    for (int output = 0; output < shape.outputs(); output++) {
      float sum = 0;
      for (int i = output * BATCH; i < (output + 1) * BATCH; i++) {
        errors[i] -= targets[i];
        sum += errors[i];
      }
      gradient[shape.outputBias(output)] = sum;
    }
    Perceptron.KERNEL.backward(shape, weights, inputs, errors, gradient);
  }

  private void descend(float rate) {
    meanBias *= MEAN_DECAY;
    squareBias *= SQUARE_DECAY;
    float corrected = rate * (float) Math.sqrt(1 - squareBias) / (1 - meanBias);
    descend(0, shape.outputRow(0), corrected);
    descend(shape.outputRow(0), weights.length, corrected * OUTPUT_RATE_SHARE);
  }

  private void descend(int from, int to, float rate) {
    for (int i = from; i < to; i++) {
      float slope = gradient[i];
      means[i] = MEAN_DECAY * means[i] + (1 - MEAN_DECAY) * slope;
      squares[i] = SQUARE_DECAY * squares[i] + (1 - SQUARE_DECAY) * slope * slope + SQUARE_FLOOR;
      weights[i] -= rate * means[i] / (float) Math.sqrt(squares[i]);
    }
  }
}
