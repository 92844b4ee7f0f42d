package org.pglsi.benchmarks;

import static org.pglsi.index.kernel.PerceptronKernel.BATCH;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.pglsi.index.kernel.KernelChoice;
import org.pglsi.index.kernel.PerceptronKernel;
import org.pglsi.index.kernel.PerceptronShape;
import org.pglsi.index.kernel.PlainPerceptronKernel;

/** The time of each pass of RSMI's default leaf model over one batch of points. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 200, timeUnit = TimeUnit.MILLISECONDS)
public class PerceptronKernelBenchmark {
  @Param({"plain", "vector"})
  public String twin = "";

  private final Random random = new Random(1);
  private final PerceptronShape shape = new PerceptronShape(2, 16, 1);
  private final float[] weights = randoms(shape.weights());
  private final float[] inputs = randoms(shape.inputs() * BATCH);
  private final float[] outputs = randoms(shape.outputs() * BATCH);
  private final float[] gradient = new float[shape.weights()];
  private PerceptronKernel kernel = new PlainPerceptronKernel();

  @Setup
  public void chooseKernel() {
    if (twin.equals("vector")) {
      kernel = KernelChoice.vectorTwin(PerceptronKernel.class);
    }
  }

  @Benchmark
  public float[] forward() {
    kernel.forward(shape, weights, inputs, outputs);
    return outputs;
  }

  @Benchmark
  public float[] backward() {
    Arrays.fill(gradient, 0);
    kernel.backward(shape, weights, inputs, outputs, gradient);
    return gradient;
  }

  private float[] randoms(int count) {
    float[] values = new float[count];
    for (int i = 0; i < count; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }
}
