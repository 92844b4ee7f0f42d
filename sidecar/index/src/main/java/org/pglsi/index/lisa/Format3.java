package org.pglsi.index.lisa;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.PageList;

/** Reads the models in a manifest of format 3: grid, shard predictor, local models and lattice. */
final class Format3 {
  private Format3() {}

  static LisaStructure read(ModelInput in, int dimensions, LisaSettings settings) {
    Grid grid = new Grid(readAxes(in, dimensions), settings.byArea());
    long[] firstValues = in.readLongs();
    int[] shardCounts = in.readInts();
    PiecewiseLinear[] functions = new PiecewiseLinear[firstValues.length];
    Arrays.setAll(functions, model -> PiecewiseLinear.of(in.readDoubles()));
    List<LocalModels> groups = new ArrayList<>();
    while (groups.size() < functions.length) {
      groups.add(LocalModels.of(PageList.read(in), in.readInts(), in.readLongs(), dimensions));
    }
    ShardPredictor predictor =
        ShardPredictor.of(firstValues, shardCounts, functions, settings.shardEntries());
    return LisaStructure.of(
        ShardLayout.of(grid, predictor, groups),
        new RadiusLattice(readAxes(in, dimensions), in.readDoubles()),
        settings.pageCapacity());
  }

  private static GridAxis[] readAxes(ModelInput in, int dimensions) {
    GridAxis[] axes = new GridAxis[dimensions];
    Arrays.setAll(axes, axis -> GridAxis.of(in.readDoubles(), in.readInts()));
    return axes;
  }
}
