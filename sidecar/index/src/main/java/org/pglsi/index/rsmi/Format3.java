package org.pglsi.index.rsmi;

import java.util.Arrays;
import org.pglsi.index.kernel.PerceptronShape;
import org.pglsi.index.sort.KeySort;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageList;

/** Reads the models in a manifest of format 3: the tree in pre-order, and then the quantiles. */
final class Format3 {
  private static final int BRANCH = 0;
  private static final int LEAF = 1;
  private static final int LEARNED = 0;
  private static final int MEDIAN = 1;

  private final ModelInput in;
  private final int dimensions;

  private Format3(ModelInput in, int dimensions) {
    this.in = in;
    this.dimensions = dimensions;
  }

  static Rsmi read(ModelInput in, int dimensions, Settings settings) {
    Format3 reader = new Format3(in, dimensions);
    return Rsmi.of(reader.node(), reader.quantiles(), reader.growth(), settings);
  }

  private Node node() {
    return switch (in.readInt()) {
      case BRANCH -> branch();
      case LEAF -> leaf();
      default -> throw in.damaged("a sub-model is of no known type");
    };
  }

  private Branch branch() {
    Router router = router();
    int[] childOfCell = in.readInts();
    if (childOfCell.length != router.cells()
        || Arrays.stream(childOfCell).anyMatch(child -> child < 0 || child >= childOfCell.length)) {
      throw in.damaged("an inner model's cells do not fit its children");
    }
    Growth growth = growth();
    int trainedHeight = in.readInt();
    Node[] children = new Node[Arrays.stream(childOfCell).max().orElseThrow() + 1];
    Arrays.setAll(children, child -> node());
    return Branch.of(router, childOfCell, children, growth, trainedHeight);
  }

  private Router router() {
    return switch (in.readInt()) {
      case LEARNED -> learnedRouter();
      case MEDIAN -> medianRouter();
      default -> throw in.damaged("an inner model is of no known type");
    };
  }

  private Router learnedRouter() {
    int[] bits = in.readInts();
    return new LearnedRouter(perceptron(bits.length), bits);
  }

  private Router medianRouter() {
    int axis = in.readInt();
    if (axis < 0 || axis >= dimensions) {
      throw in.damaged("a split is on no axis of the key");
    }
    return new MedianRouter(axis, in.readDouble());
  }

  private Leaf leaf() {
    PageList pages = PageList.read(in);
    if (pages.copyBoxes().length != 2 * dimensions * pages.size()) {
      throw in.damaged("a leaf's boxes do not fit its pages");
    }
    int[] starts = blockStarts(pages.size());
    Growth growth = growth();
    PagePredictor predictor =
        in.readInt() == 0
            ? null
            : new PagePredictor(perceptron(1), starts.length - 1, in.readInt(), in.readInt());
    return Leaf.of(pages, predictor, starts, growth, dimensions);
  }

  /** The usual map, a page for each block, is stored as an empty one. */
  private int[] blockStarts(int pages) {
    int[] stored = in.readInts();
    int[] starts = stored.length == 0 ? KeySort.identity(pages + 1) : stored;
    boolean fits = starts.length > 1 && starts[0] == 0 && starts[starts.length - 1] == pages;
    for (int block = 1; block < starts.length; block++) {
      fits &= starts[block - 1] <= starts[block];
    }
    if (!fits) {
      throw in.damaged("a leaf's blocks do not fit its pages");
    }
    return starts;
  }

  private Perceptron perceptron(int outputs) {
    double[] halves = in.readDoubles();
    if (halves.length != 2 * dimensions) {
      throw in.damaged("a model's scale does not fit the key");
    }
    PerceptronShape shape = new PerceptronShape(dimensions, in.readInt(), outputs);
    float[] weights = in.readFloats();
    if (outputs > dimensions || weights.length != shape.weights()) {
      throw in.damaged("a model's weights do not fit its shape");
    }
    return Perceptron.of(new InputScale(halves), shape, weights);
  }

  private AxisQuantiles quantiles() {
    double[][] quantiles = new double[dimensions][];
    for (int axis = 0; axis < dimensions; axis++) {
      quantiles[axis] = in.readDoubles();
      if (quantiles[axis].length < 2 || quantiles[axis].length != quantiles[0].length) {
        throw in.damaged("an axis lacks quantiles");
      }
    }
    return AxisQuantiles.of(quantiles);
  }

  private Growth growth() {
    return new Growth(in.readLong(), in.readLong());
  }
}
