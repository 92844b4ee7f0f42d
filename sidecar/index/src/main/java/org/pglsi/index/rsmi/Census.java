package org.pglsi.index.rsmi;

import java.util.Locale;

/** What a tree consists of, and how well its leaf models predict. */
final class Census {
  int height;
  int innerModels;
  int medianSplits;
  int leafModels;
  long pages;
  long overflowPages;
  private long pagesBefore;
  private long pagesAfter;

  private Census() {}

  static Census of(Node root) {
    Census census = new Census();
    census.height = root.height();
    census.visit(root);
    return census;
  }

  private void visit(Node node) {
    if (node instanceof Branch branch) {
      if (branch.router() instanceof LearnedRouter) {
        innerModels++;
      } else {
        medianSplits++;
      }
      for (int child = 0; child < branch.parts(); child++) {
        visit(branch.child(child));
      }
    } else if (node instanceof Leaf leaf) {
      pages += leaf.parts();
      overflowPages += leaf.overflowPages();
      PagePredictor predictor = leaf.predictor();
      if (predictor != null) {
        leafModels++;
        pagesBefore += predictor.before();
        pagesAfter += predictor.after();
      }
    }
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "height %d, %d inner models, %d median splits, %d leaf models, %d pages (%d overflow),"
            + " mean error bounds -%.1f/+%.1f pages",
        height,
        innerModels,
        medianSplits,
        leafModels,
        pages,
        overflowPages,
        (double) pagesBefore / Math.max(1, leafModels),
        (double) pagesAfter / Math.max(1, leafModels));
  }
}
