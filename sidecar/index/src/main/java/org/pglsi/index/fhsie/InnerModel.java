package org.pglsi.index.fhsie;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pglsi.index.query.PageSink;
import org.pglsi.index.store.Block;
import org.pglsi.index.store.Words;

/**
 * A model above the bottom level, which no update changes. Its words are the number of its first
 * leaf, then its {@link Centres}. It links to the model under each centre, unless those are leaves.
 */
final class InnerModel extends Block {
  private final Centres centres;

  InnerModel(Block content, int dimensions) {
    super(content);
    this.centres = new Centres(words, 1, dimensions);
  }

  /** Links models that are listed level by level, and returns the top one, if there is any. */
  static @Nullable InnerModel link(List<Centres> models) {
    InnerModel[] linked = new InnerModel[models.size()];
    // The leaves are numbered on from the last model.
    int firstChild = 1 + models.stream().mapToInt(Centres::count).sum();
    for (int model = linked.length - 1; model >= 0; model--) {
      Centres centres = models.get(model);
      firstChild -= centres.count();
      InnerModel[] children =
          firstChild < linked.length
              ? Arrays.copyOfRange(linked, firstChild, firstChild + centres.count())
              : new InnerModel[0];
      int firstLeaf = children.length > 0 ? children[0].firstLeaf() : firstChild - linked.length;
      long[] words = centres.addTo(new Words(1).add(firstLeaf)).finish();
      linked[model] = new InnerModel(new Block(words, children), centres.dimensions());
    }
    return linked.length == 0 ? null : linked[0];
  }

  @Override
  protected Block adopt(int link, Block stored) {
    return new InnerModel(stored, centres.dimensions());
  }

  int firstLeaf() {
    return (int) words[0];
  }

  int count() {
    return centres.count();
  }

  /** The number of levels from here down, the bottom one included. */
  int height() {
    return links() == 0 ? 2 : 1 + ((InnerModel) child(0)).height();
  }

  /** The number of the leaf that a point belongs to. */
  int leafOf(double[] point, PageSink sink) {
    sink.consult(id());
    int centre = centres.nearest(point);
    return links() == 0 ? firstLeaf() + centre : ((InnerModel) child(centre)).leafOf(point, sink);
  }
}
