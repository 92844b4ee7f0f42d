package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Built files of which the sandbox runs a copy. Its account may be unable to read the originals,
 * and a rebuild must not change them under a running process.
 */
final class Bundle {
  private static final String STAMP = "fingerprint";

  private final SortedMap<Path, Path> sources;
  private final String fingerprint;

  /**
   * @param sources by their relative paths in the copy
   */
  Bundle(SortedMap<Path, Path> sources) throws IOException {
    this.sources = sources;
    CRC32 checksum = new CRC32();
    for (Map.Entry<Path, Path> file : sources.entrySet()) {
      checksum.update(file.getKey().toString().getBytes(StandardCharsets.UTF_8));
      checksum.update(Files.readAllBytes(file.getValue()));
    }
    fingerprint = Long.toHexString(checksum.getValue());
  }

  /** The files under {@code directory}, by their paths from {@code base}. */
  static SortedMap<Path, Path> filesUnder(Path directory, Path base) throws IOException {
    SortedMap<Path, Path> files = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      paths.filter(Files::isRegularFile).forEach(file -> files.put(base.relativize(file), file));
    }
    return files;
  }

  String fingerprint() {
    return fingerprint;
  }

  boolean isCopiedTo(Path target) throws IOException {
    Path stamp = target.resolve(STAMP);
    return Files.exists(stamp) && Files.readString(stamp).equals(fingerprint);
  }

  void copyTo(Path target, Account account) throws IOException {
    account.remove(target);
    for (Map.Entry<Path, Path> file : sources.entrySet()) {
      account.copy(file.getValue(), target.resolve(file.getKey()));
    }
    // Last, so that a copy that was cut short is made again.
    account.write(target.resolve(STAMP), fingerprint);
  }
}
