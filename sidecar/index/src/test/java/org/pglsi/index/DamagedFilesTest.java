package org.pglsi.index;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.pglsi.index.data.Entries;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.IndexFileException.Fault;
import org.pglsi.testing.Seeds;

/** Each file of each kind, harmed in turn, gives the right answers or says what is wrong. */
class DamagedFilesTest {
  private static final UUID BUILD = new UUID(1, 2);
  private static final int HEADER_BYTES = 48;
  private static final int ENTRIES = 600;

  @TempDir private Path home;

  private final Entries data = someEntries();
  private final Random random = Seeds.random(1);

  static Stream<Arguments> files() {
    return IndexKinds.all().stream()
        .flatMap(kind -> Stream.of("manifest", "pages").map(f -> Arguments.of(kind.name(), f)));
  }

  @ParameterizedTest
  @MethodSource("files")
  void aFileCutAnywhereIsDamaged(String kind, String name) throws IOException {
    Path file = build(kind, "index", BUILD).resolve(name);
    byte[] whole = Files.readAllBytes(file);
    for (int length : places(whole.length)) {
      Files.write(file, Arrays.copyOf(whole, length));
      assertThat(fault()).as("cut to %d bytes", length).contains(Fault.DAMAGED);
    }
  }

  @ParameterizedTest
  @MethodSource("files")
  void aFlippedBitAnywhereIsDamage(String kind, String name) throws IOException {
    Path file = build(kind, "index", BUILD).resolve(name);
    byte[] whole = Files.readAllBytes(file);
    for (int at : places(whole.length)) {
      byte[] flipped = whole.clone();
      flipped[at] ^= (byte) (1 << random.nextInt(8));
      Files.write(file, flipped);
      assertThat(fault()).as("flipped at byte %d", at).contains(Fault.DAMAGED);
    }
    Files.write(file, whole);
    assertThat(fault()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource("files")
  void missingForeignOldAndNewFilesAreToldApart(String kind, String name) throws IOException {
    Path file = build(kind, "index", BUILD).resolve(name);
    byte[] whole = Files.readAllBytes(file);
    Files.write(file, withVersion(whole, 0));
    assertThat(fault()).contains(Fault.TOO_OLD);
    Files.write(file, withVersion(whole, 1000));
    assertThat(fault()).contains(Fault.TOO_NEW);
    Files.delete(file);
    assertThat(fault()).contains(Fault.MISSING);
    Files.copy(build(kind, "other", new UUID(3, 4)).resolve(name), file);
    assertThat(fault()).contains(Fault.DAMAGED);
  }

  /** Opens the index and reads all of it. An answer that brute force does not give fails here. */
  private Optional<Fault> fault() throws IOException {
    try (SpatialIndex index = SpatialIndex.open(home.resolve("index"), BUILD)) {
      new BruteForce(data, 1).check(index.current(), 2);
      // Exact queries leave some blocks unread, such as RSMI's quantiles.
      index.verify();
      return Optional.empty();
    } catch (IndexFileException e) {
      return Optional.of(e.fault());
    }
  }

  /** Every byte of the header and just after it, the last bytes, and a sample of the rest. */
  private int[] places(int length) {
    return Stream.of(
            IntStream.range(0, HEADER_BYTES + 8),
            IntStream.range(length - 8, length),
            random.ints(40, 0, length))
        .flatMapToInt(places -> places)
        .toArray();
  }

  private Path build(String kind, String name, UUID id) throws IOException {
    IndexDefinition definition = IndexDefinition.of(id, kind, data.layout(), Map.of());
    SpatialIndex.build(home.resolve(name), definition, someEntries(), () -> false).close();
    return home.resolve(name);
  }

  /** Odd values among them, because those have pages of their own. */
  private static Entries someEntries() {
    Entries entries = DataSet.ODD_VALUES.generate(2);
    entries.resize(ENTRIES);
    return entries;
  }

  private static byte[] withVersion(byte[] file, int version) {
    byte[] bytes = file.clone();
    ByteBuffer header = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(40, version);
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, 44);
    header.putInt(44, (int) crc.getValue());
    return bytes;
  }
}
