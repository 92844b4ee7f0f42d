package org.pglsi.index.fhsie;

import java.util.Arrays;
import org.pglsi.index.store.PageList;
import org.pglsi.index.store.PageRef;
import org.pglsi.index.store.Words;

/**
 * The block ids of mode {@code mxc}, as ints. First comes, for each cluster, the index of the int
 * at which its ids start. A run's first id takes two ints: its high half with the sign set, then
 * its low half. A block that lies right behind the one before takes one: its id without the offset.
 */
final class IdRuns {
  private IdRuns() {}

  /** It leaves out the clusters with more blocks than {@code slots}. */
  static int[] pack(Clusters clusters, int slots) {
    int[] ints = new int[clusters.count() * (1 + 2 * slots)];
    int size = clusters.count();
    for (int cluster = 0; cluster < clusters.count(); cluster++) {
      ints[cluster] = size;
      PageList blocks = clusters.blocksOf(cluster);
      for (int block = 0; block < blocks.size() && blocks.size() <= slots; block++) {
        long id = blocks.ref(block);
        int rest = PageRef.withoutOffset(id);
        if (block > 0 && PageRef.following(blocks.ref(block - 1), rest) == id) {
          ints[size++] = rest;
        } else {
          ints[size++] = (int) (id >>> Integer.SIZE) | Integer.MIN_VALUE;
          ints[size++] = (int) id;
        }
      }
    }
    return Arrays.copyOf(ints, size);
  }

  /** The id of a cluster's block, from the ints that start at word {@code at}. */
  static long id(long[] words, int at, int cluster, int block) {
    long id = 0;
    for (int i = 0, next = Words.intAt(words, at, cluster); i <= block; i++) {
      int half = Words.intAt(words, at, next++);
      if (half >= 0) {
        id = PageRef.following(id, half);
      } else {
        long low = Integer.toUnsignedLong(Words.intAt(words, at, next++));
        id = ((long) (half & Integer.MAX_VALUE) << Integer.SIZE) | low;
      }
    }
    return id;
  }
}
