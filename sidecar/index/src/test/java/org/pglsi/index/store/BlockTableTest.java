package org.pglsi.index.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.testing.Seeds;

/** A tree of blocks in a file: what an update writes, and what it frees. */
class BlockTableTest {
  private final Random random = Seeds.random(1);
  private PageFile file;

  @BeforeEach
  void createFile(@TempDir Path home) throws IOException {
    FileHeader header = new FileHeader("test", new UUID(1, 2));
    file = PageFile.create(home.resolve("pages"), header, new EntryLayout(2, 0));
  }

  @AfterEach
  void closeFile() throws IOException {
    file.close();
  }

  private Block anyElement() {
    return random.nextInt(5) == 0 ? null : new Block(random.longs(random.nextInt(4)).toArray());
  }

  private BlockTable<Block> reopened(Block root) {
    return new BlockTable<>(file.readBlock(root.id()), Function.identity());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 128, 129, 16_384, 16_385})
  void anUpdateWritesThePathsToItsElementsAndFreesTheOldOnes(int size) {
    List<Block> elements = new ArrayList<>();
    while (elements.size() < size) {
      elements.add(anyElement());
    }
    BlockTable<Block> table = BlockTable.of(elements, Function.identity());
    new PageWriter(file, () -> false).storeBlocks(table);
    Snapshot snapshot = Snapshot.first(file, List.of(), BlockTree.refs(table, file));
    for (int round = 0; round < 20; round++) {
      SortedMap<Integer, Block> changes = new TreeMap<>();
      changes.put(random.nextInt(size), anyElement());
      changes.put(round % 2 == 0 ? 0 : size - 1, anyElement());
      changes.forEach(elements::set);
      BlockTable<Block> old = reopened(table);
      table = old.with(changes);
      try (PageEditor editor = new PageEditor(snapshot, () -> false)) {
        editor.replaceBlocks(old, table);
        Snapshot next = editor.commit();
        assertThat(next.fileBytes() - snapshot.fileBytes()).isLessThan(5000);
        snapshot.release();
        snapshot = next;
      }
    }
    BlockTable<Block> stored = reopened(table);
    snapshot.verify(List.of(), BlockTree.refs(stored, file));
    assertThat(stored.size()).isEqualTo(size);
    for (int index = 0; index < size; index++) {
      Block expected = elements.get(index);
      assertThat(stored.has(index) ? stored.get(index).words() : null)
          .isEqualTo(expected == null ? null : expected.words());
    }
  }

  /** Freeing it for one place would take it from the other. */
  @Test
  void aBlockInTwoPlacesIsRefused() {
    Block twice = new Block(new long[] {1});
    PageWriter writer = new PageWriter(file, () -> false);
    assertThatThrownBy(() -> writer.storeBlocks(new Block(new long[0], twice, twice)))
        .hasMessageContaining("two places");
  }

  @Test
  void aReferenceGivesBackALengthThatWastesAtMostAThirtySecond() {
    for (int bytes = 1; bytes < 1 << 30; bytes += 1 + random.nextInt(1 + bytes / 200)) {
      int padded = PageRef.padded(bytes);
      assertThat(padded).isBetween(bytes, bytes + Math.max(15, bytes / 32));
      assertThat(PageRef.blockBytes(PageRef.ofBlock(PageRef.MAX_OFFSET, padded, -1)))
          .isEqualTo(padded);
      if (bytes < 4 << 20) {
        long page = PageRef.ofPacked(PageRef.MAX_OFFSET, PageRef.MAX_ENTRIES, padded, -1);
        assertThat(PageRef.packedBytes(page)).isEqualTo(padded);
        assertThat(PageRef.entries(page)).isEqualTo(PageRef.MAX_ENTRIES);
      }
    }
  }
}
