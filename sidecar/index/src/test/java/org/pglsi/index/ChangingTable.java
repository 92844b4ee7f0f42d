package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Random;
import org.pglsi.index.data.Entries;
import org.pglsi.testing.Seeds;

/** The rows that an index should hold, and the journal of changes that it has not yet applied. */
public final class ChangingTable {
  private final SpatialIndex index;
  private final Entries rows;
  private final Changes journal;
  private final Random random = Seeds.random(7);

  /** Inserts take the row id that was freed last, as a heap would after VACUUM. */
  private final Deque<Long> freedRowIds = new ArrayDeque<>();

  private long nextNumber;

  /** {@code index} holds just {@code start}. */
  public ChangingTable(SpatialIndex index, Entries start) {
    this.index = index;
    this.rows = copy(start);
    this.journal = new Changes(start.layout());
    this.nextNumber = 10_000_000 + index.current().mark().position();
  }

  private static Entries copy(Entries entries) {
    Entries copy = new Entries(entries.layout(), entries.size());
    copy.addRange(entries, 0, entries.size());
    return copy;
  }

  /** A copy of the rows as they are now. */
  public Entries rows() {
    return copy(rows);
  }

  public int size() {
    return rows.size();
  }

  public void insert(double... point) {
    DataSet.add(rows, point, nextNumber++);
    if (!freedRowIds.isEmpty()) {
      rows.rowIds()[rows.size() - 1] = freedRowIds.pop();
    }
    journal.add(rows, rows.size() - 1, false);
  }

  /** The last row takes the place of the deleted one. */
  public void delete(int row) {
    journal.add(rows, row, true);
    freedRowIds.push(rows.rowIds()[row]);
    rows.set(row, rows, rows.size() - 1);
    rows.resize(rows.size() - 1);
  }

  /** Inserts at random locations of {@code places} and deletes random rows, interleaved. */
  public void mix(Entries places, int inserts, int deletes) {
    double[] point = new double[rows.dimensions()];
    for (int toInsert = inserts, left = inserts + deletes; left > 0; left--) {
      if (random.nextInt(left) < toInsert) {
        insert(places.point(random.nextInt(places.size()), point));
        toInsert--;
      } else if (rows.size() > 0) {
        delete(random.nextInt(rows.size()));
      }
    }
  }

  public void apply() throws IOException {
    Mark from = index.current().mark();
    Mark to = new Mark(from.position() + journal.size(), random.nextLong());
    assertThat(index.apply(journal, from, to)).isTrue();
    assertThat(index.current().mark()).isEqualTo(to);
    journal.clear();
  }

  /** Applies the journal, and insists that the kind's update did it and not a new training. */
  public void update() throws IOException {
    long generation = index.current().generation;
    apply();
    assertThat(index.current().generation).as("the page file").isEqualTo(generation);
  }

  public void check(int rounds) throws IOException {
    new BruteForce(rows, random.nextLong()).check(index.current(), rounds);
    index.verify();
  }
}
