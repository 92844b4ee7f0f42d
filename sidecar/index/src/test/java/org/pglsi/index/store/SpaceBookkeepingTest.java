package org.pglsi.index.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.pglsi.testing.Seeds;

/** The two flat tables behind page reuse, against the standard collections. */
class SpaceBookkeepingTest {
  private final Random random = Seeds.random(1);

  @Test
  void extentsNeverOverlapAreReusedAndAllComeBack() {
    FreeExtents extents = new FreeExtents(FileHeader.BYTES);
    BitSet used = new BitSet();
    List<int[]> live = new ArrayList<>();
    for (int step = 0; step < 30_000; step++) {
      if (live.size() > 300) {
        int[] extent = live.remove(random.nextInt(live.size()));
        used.clear(extent[0], extent[0] + extent[1]);
        extents.free(extent[0], extent[1]);
      }
      int bytes = 16 * (1 + random.nextInt(150));
      int offset = (int) extents.allocate(bytes);
      assertThat(used.get(offset, offset + bytes).isEmpty()).isTrue();
      used.set(offset, offset + bytes);
      live.add(new int[] {offset, bytes});
      assertThat(extents.end()).isEqualTo(used.length());
    }
    assertThat(extents.end()).isLessThan(3L * used.cardinality() / 2);
    live.forEach(extent -> extents.free(extent[0], extent[1]));
    assertThat(extents.end()).isEqualTo(FileHeader.BYTES);
  }

  @Test
  void birthsAreKeptUntilRemoved() {
    PageBirths births = new PageBirths();
    Map<Long, Long> expected = new HashMap<>();
    for (long step = 1; step < 30_000; step++) {
      long page = PageRef.of(16L * (3 + random.nextInt(500)), 1, random.nextInt(4));
      assertThat(births.of(page)).isEqualTo(expected.getOrDefault(page, 0L));
      births.remove(page);
      if (expected.remove(page) == null) {
        births.add(page, step);
        expected.put(page, step);
      }
    }
  }
}
