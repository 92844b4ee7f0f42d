package org.pglsi.index;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.pglsi.index.data.Coordinates;
import org.pglsi.index.data.Entries;

/** The index files in tests/formats, and what they hold. */
final class StoredSamples {
  static final Path SAMPLES = Path.of("../../tests/formats/index-files");

  // The samples hold what follows from these, so they and rows() must never change.
  static final UUID BUILD = UUID.fromString("00000000-0000-4000-8000-000000000001");
  static final Mark MARK = new Mark(60, 7);
  static final int BUILT = 200;
  static final int INSERTED = 40;
  static final int DELETED = 20;

  private StoredSamples() {}

  static Entries rows(int from, int to) {
    Entries rows = new Entries(DataSet.layout(2), 0);
    for (int i = from; i < to; i++) {
      double y = i % 50 == 3 ? Coordinates.NULL : i % 50 == 4 ? Double.NaN : i * i % 211 / 8.0;
      DataSet.add(rows, new double[] {i * 37 % 101 - 50.5, y}, i);
    }
    return rows;
  }

  static List<Path> samples() throws IOException {
    try (Stream<Path> files = Files.walk(SAMPLES)) {
      return files.filter(file -> file.endsWith("manifest")).map(Path::getParent).sorted().toList();
    }
  }

  static Path copy(Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> files = Files.list(from)) {
      for (Path file : files.toList()) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
    return to;
  }

  static SpatialIndex openCopy(Path sample, Path copy) throws IOException {
    return SpatialIndex.open(copy(sample, copy), BUILD);
  }
}
