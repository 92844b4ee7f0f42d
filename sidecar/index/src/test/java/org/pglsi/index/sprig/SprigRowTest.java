package org.pglsi.index.sprig;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pglsi.index.data.Window;
import org.pglsi.index.store.PageList;
import org.pglsi.testing.Seeds;

/** A row of segments against a sorted map of its cells. The pages are only references. */
class SprigRowTest {
  /** It holds every pivot and reaches beyond every ring. */
  private static final Window WIDE = Window.of(new double[] {-1e9, -1e9}, new double[] {1e9, 1e9});

  private final Random random = Seeds.random(3);
  private final NavigableMap<Integer, Rings> cells = new TreeMap<>();
  private long nextRef = 1;

  private void fill(int column, int pages) {
    long[] refs = LongStream.range(nextRef, nextRef + pages).toArray();
    nextRef += pages;
    long[] separators =
        random.doubles(pages, 1, 2).sorted().mapToLong(Double::doubleToLongBits).toArray();
    Pivot pivot = new Pivot(random.nextDouble(), -random.nextDouble());
    cells.put(
        column, new Rings(column, pivot, separators, PageList.of(refs, new double[4 * pages])));
  }

  private Row build(int columns) {
    return Row.of(new ArrayList<>(cells.values()), columns);
  }

  /** The row after these columns have changed in the map. */
  private Row revise(Row row, int columns, int... touched) {
    SortedMap<Integer, List<Rings>> changed = new TreeMap<>();
    for (int column : touched) {
      int number = row.numberOf(column);
      changed.put(
          number,
          cells.values().stream().filter(cell -> row.numberOf(cell.column) == number).toList());
    }
    return row.with(changed, columns);
  }

  private static List<Long> refs(PageList pages, int from, int to) {
    return IntStream.range(from, to).mapToObj(pages::ref).toList();
  }

  private static List<Segment> segments(Row row) {
    List<Segment> all = new ArrayList<>();
    row.forEachSegment(all::add);
    return all;
  }

  private void check(Row row, int columns) {
    for (int column = 0; column < columns; column++) {
      assertThat(row.isOccupied(column)).isEqualTo(cells.containsKey(column));
      assertThat(row.before(column))
          .isEqualTo(Objects.requireNonNullElse(cells.lowerKey(column), Row.NO_COLUMN));
      assertThat(row.after(column))
          .isEqualTo(Objects.requireNonNullElse(cells.higherKey(column), Row.NO_COLUMN));
    }
    for (Rings cell : cells.values()) {
      Segment segment = row.segment(row.numberOf(cell.column));
      int slot = segment.slotFrom(row.bitOf(cell.column));
      assertThat(segment.pivot(slot)).isEqualTo(cell.pivot);
      for (int page = 1; page < cell.pages.size(); page++) {
        assertThat(segment.separator(slot, segment.firstPage(slot) + page))
            .isEqualTo(cell.separators[page]);
      }
    }
    checkWindow(row, 0, columns - 1);
    for (int i = 0; i < 30; i++) {
      int left = random.nextInt(columns);
      checkWindow(row, left, Math.min(columns - 1, left + random.nextInt(1 << random.nextInt(9))));
    }
  }

  private void checkWindow(Row row, int left, int right) {
    List<Long> expected = new ArrayList<>();
    for (Rings cell : cells.subMap(left, right + 1).values()) {
      expected.addAll(refs(cell.pages, 0, cell.pages.size()));
    }
    List<Long> offered = new ArrayList<>();
    row.window(WIDE, left, right, (pages, from, to) -> offered.addAll(refs(pages, from, to)));
    assertThat(offered).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, 300",
    "64, 1, 2",
    "64, 0.7, 200",
    "65, 1, 200",
    "129, 0.5, 40",
    "700, 0, 3",
    "2048, 0.5, 12",
    "2049, 0.5, 12",
    "4096, 0.005, 3",
    "4096, 1, 2"
  })
  void findsTheCellsThatAMapDoes(int columns, double share, int mostPages) {
    for (int column = 0; column < columns; column++) {
      if (random.nextDouble() < share) {
        fill(column, 1 + random.nextInt(mostPages));
      }
    }
    Row row = build(columns);
    check(row, columns);
    for (int round = 0; round < 6; round++) {
      int[] touched = random.ints(1 + random.nextInt(8), 0, columns).toArray();
      for (int column : touched) {
        if (random.nextBoolean()) {
          cells.remove(column);
        } else {
          fill(column, 1 + random.nextInt(2 * mostPages));
        }
      }
      row = revise(row, columns, touched);
      check(row, columns);
    }
    int[] all = cells.keySet().stream().mapToInt(column -> column).toArray();
    cells.clear();
    row = revise(row, columns, all);
    check(row, columns);
    assertThat(row.links()).isZero();
  }

  @Test
  void aRowIsCutAgainOnlyWhenASegmentHasDoubled() {
    int pages = Row.SEGMENT_PAGES / 16;
    IntStream.range(0, 64).forEach(column -> fill(column, pages));
    Row built = build(64);
    assertThat(segments(built)).hasSize(4);

    fill(20, pages + Row.SEGMENT_PAGES);
    Row doubled = revise(built, 64, 20);
    assertThat(segments(doubled)).hasSize(4).filteredOn(segments(built)::contains).hasSize(3);

    fill(21, pages + 1);
    Row cutAgain = revise(doubled, 64, 21);
    assertThat(segments(cutAgain))
        .allMatch(segment -> segment.size() == 1 || segment.pages.size() <= Row.SEGMENT_PAGES);
    check(cutAgain, 64);
  }
}
