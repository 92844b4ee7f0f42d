package org.pglsi.index;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.store.FileHeader;
import org.pglsi.index.store.ManifestFile;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageWriter;

/** An index of any kind in its own directory. A {@link Search} queries its current version. */
public final class SpatialIndex implements Closeable {
  private static final String PAGES = "pages";

  private final IndexDefinition definition;
  private final IndexVersion current;
  private final long modelBytes;

  private SpatialIndex(IndexDefinition definition, IndexVersion current, long modelBytes) {
    this.definition = definition;
    this.current = current;
    this.modelBytes = modelBytes;
  }

  /** Trains an index and stores it durably in a new directory. It uses {@code entries} up. */
  public static SpatialIndex build(
      Path directory, IndexDefinition definition, Entries entries, BooleanSupplier cancelled)
      throws IOException {
    Files.createDirectory(directory);
    FileHeader header = new FileHeader(definition.kind().name(), definition.buildId());
    PageFile file = PageFile.create(directory.resolve(PAGES), header, definition.layout());
    try {
      IndexVersion version =
          IndexVersion.build(definition, entries, new PageWriter(file, cancelled));
      file.sync();
      int bytes = ManifestFile.write(directory, header, out -> write(out, definition, version));
      ManifestFile.syncDirectory(directory.resolve(".."));
      return new SpatialIndex(definition, version, bytes);
    } catch (IOException | RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  /** Opens a stored index without training, or throws an {@code IndexFileException}. */
  public static SpatialIndex open(Path directory, UUID buildId) throws IOException {
    ManifestFile manifest = ManifestFile.read(directory, buildId);
    ModelInput in = manifest.body();
    IndexDefinition definition = readDefinition(in, manifest.header());
    PageFile file =
        PageFile.open(
            directory.resolve(PAGES), manifest.header(), definition.layout(), in.readLong());
    try {
      return new SpatialIndex(
          definition, IndexVersion.read(in, definition, file), manifest.bytes());
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static void write(ModelOutput out, IndexDefinition definition, IndexVersion version) {
    out.writeInt(definition.layout().dimensions());
    out.writeInt(definition.layout().payloadBytes());
    Map<String, String> options = definition.options().asMap();
    out.writeInt(options.size());
    options.forEach(
        (name, value) -> {
          out.writeString(name);
          out.writeString(value);
        });
    out.writeLong(version.file.end());
    version.write(out);
  }

  private static IndexDefinition readDefinition(ModelInput in, FileHeader header) {
    EntryLayout layout = new EntryLayout(in.readInt(), in.readInt());
    Map<String, String> options = new HashMap<>();
    for (int i = in.readInt(); i > 0; i--) {
      options.put(in.readString(), in.readString());
    }
    return IndexDefinition.of(header.buildId(), header.kind(), layout, options);
  }

  public IndexDefinition definition() {
    return definition;
  }

  public IndexVersion current() {
    return current;
  }

  /** The size of the manifest: the models and the list of pages. */
  public long modelBytes() {
    return modelBytes;
  }

  /** The size of all files. */
  public long sizeBytes() {
    return modelBytes + current.file.end();
  }

  @Override
  public void close() throws IOException {
    current.file.close();
  }
}
