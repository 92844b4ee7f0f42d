package org.pglsi.benchmarks.yardstick;

import org.locationtech.jts.geom.Envelope;
import org.locationtech.jts.index.SpatialIndex;
import org.locationtech.jts.index.hprtree.HPRtree;
import org.locationtech.jts.index.strtree.ItemBoundable;
import org.locationtech.jts.index.strtree.STRtree;

/** JTS's two packed R-trees, with their default node sizes. Visitors spare them a result list. */
public final class JtsTree implements Contender {
  /** The trees hand a visitor the item without its envelope, so the item holds every column. */
  private record Row(double x, double y, long id) {
    void addTo(Hits out) {
      out.add(x, y, id);
    }
  }

  private final SpatialIndex tree;
  private final Envelope envelope = new Envelope();

  private JtsTree(SpatialIndex tree) {
    this.tree = tree;
  }

  /** The points go in by x, which spares the build its slowest sort and gives the same tree. */
  public static JtsTree strTree(Points points) {
    STRtree tree = new STRtree();
    load(tree, points.pick(Points.orderOf(points.x)));
    tree.build();
    return new JtsTree(tree);
  }

  public static JtsTree hprTree(Points points) {
    HPRtree tree = new HPRtree();
    load(tree, points);
    tree.build();
    return new JtsTree(tree);
  }

  private static void load(SpatialIndex tree, Points points) {
    for (int i = 0; i < points.size(); i++) {
      Row row = new Row(points.x[i], points.y[i], points.ids[i]);
      tree.insert(new Envelope(row.x, row.x, row.y, row.y), row);
    }
  }

  @Override
  public void window(Box box, Hits out) {
    envelope.init(box.x0(), box.x1(), box.y0(), box.y1());
    tree.query(envelope, row -> ((Row) row).addTo(out));
  }

  @Override
  public boolean hasNearest() {
    return tree instanceof STRtree;
  }

  @Override
  public void nearest(double x, double y, int k, Hits out) {
    envelope.init(x, x, y, y);
    for (Object row : ((STRtree) tree).nearestNeighbour(envelope, envelope, JtsTree::distance, k)) {
      ((Row) row).addTo(out);
    }
  }

  private static double distance(ItemBoundable a, ItemBoundable b) {
    return ((Envelope) a.getBounds()).distance((Envelope) b.getBounds());
  }
}
