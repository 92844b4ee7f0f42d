package org.pglsi.index;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.pglsi.index.data.Entries;
import org.pglsi.index.data.EntryLayout;
import org.pglsi.index.spi.BlockKind;
import org.pglsi.index.spi.BlockStructure;
import org.pglsi.index.store.FileHeader;
import org.pglsi.index.store.IndexFileException;
import org.pglsi.index.store.IndexFileException.Fault;
import org.pglsi.index.store.ManifestFile;
import org.pglsi.index.store.ModelInput;
import org.pglsi.index.store.ModelOutput;
import org.pglsi.index.store.PageFile;
import org.pglsi.index.store.PageMover;
import org.pglsi.index.store.PageWriter;
import org.pglsi.index.store.Snapshot;

/** The files of one index: a manifest, and a page file for each training that is still needed. */
final class IndexDirectory {
  private static final String PAGES = "pages";
  private static final int FORMAT_WITHOUT_ROOT = 3;

  /** A directory with the version that its manifest names, pinned once. */
  record Opened(IndexDirectory directory, IndexVersion version, int manifestBytes) {}

  private final Path path;
  private final IndexDefinition definition;
  private final FileHeader header;
  private final AtomicLong nextGeneration;

  IndexDirectory(Path path, IndexDefinition definition, long nextGeneration) {
    this.path = path;
    this.definition = definition;
    this.header = new FileHeader(definition.kind().name(), definition.buildId());
    this.nextGeneration = new AtomicLong(nextGeneration);
  }

  /** Reads the manifest, and removes what was written after it. */
  static Opened open(Path path, UUID buildId) throws IOException {
    ManifestFile manifest = ManifestFile.read(path, buildId);
    ModelInput in = manifest.body();
    IndexDefinition definition = readDefinition(in, manifest.header());
    long generation = in.readLong();
    Mark mark = new Mark(in.readLong(), in.readLong());
    IndexDirectory directory = new IndexDirectory(path, definition, generation + 1);
    PageFile file =
        PageFile.open(directory.pageFile(generation), manifest.header(), definition.layout());
    try {
      long root = in.format() == FORMAT_WITHOUT_ROOT ? 0 : in.readLong();
      Contents contents;
      Snapshot snapshot;
      if (root == 0) {
        contents = Contents.read(in.withPages(file), definition);
        snapshot = contents.firstSnapshot(file);
      } else if (definition.kind() instanceof BlockKind kind) {
        contents = Contents.open(file.readBlock(root), definition, kind);
        snapshot =
            Snapshot.read(in, file, contents::pageLists, () -> contents.modelPagesAndBlocks(file));
      } else {
        throw new IndexFileException(Fault.TOO_NEW, file.path(), "its kind has no blocks here");
      }
      directory.removePageFilesBut(file.path());
      return new Opened(
          directory, new IndexVersion(contents, snapshot, generation, mark), manifest.bytes());
    } catch (IOException | RuntimeException | Error e) {
      file.close();
      throw e;
    }
  }

  private static IndexDefinition readDefinition(ModelInput in, FileHeader header) {
    EntryLayout layout = new EntryLayout(in.readInt(), in.readInt());
    Map<String, String> options = new HashMap<>();
    for (int i = in.readInt(); i > 0; i--) {
      options.put(in.readString(), in.readString());
    }
    return IndexDefinition.of(header.buildId(), header.kind(), layout, options);
  }

  private void removePageFilesBut(Path kept) throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(path, PAGES + "*")) {
      for (Path file : files) {
        if (!file.equals(kept)) {
          Files.deleteIfExists(file);
        }
      }
    }
  }

  private Path pageFile(long generation) {
    return path.resolve(generation == 0 ? PAGES : PAGES + "." + generation);
  }

  IndexDefinition definition() {
    return definition;
  }

  /** Trains a version, pinned once, in a page file of its own. It uses {@code entries} up. */
  IndexVersion train(Entries entries, Mark mark, BooleanSupplier cancelled) throws IOException {
    return inNewFile(pages -> Contents.train(definition, entries, pages), mark, cancelled);
  }

  /** Whether {@link #migrate} takes a version. */
  boolean canMigrate(IndexVersion version) {
    return !version.file.isCurrent() && version.structure instanceof BlockStructure;
  }

  /** Copies a version, page by page, to a page file of this release. The copy comes pinned once. */
  IndexVersion migrate(IndexVersion old, BooleanSupplier cancelled) throws IOException {
    return inNewFile(
        pages -> old.contents.moved(definition.layout(), new PageMover(old.file, pages)),
        old.mark(),
        cancelled);
  }

  private IndexVersion inNewFile(
      Function<PageWriter, Contents> maker, Mark mark, BooleanSupplier cancelled)
      throws IOException {
    long generation = nextGeneration.getAndIncrement();
    PageFile file = PageFile.create(pageFile(generation), header, definition.layout());
    try {
      PageWriter pages = new PageWriter(file, cancelled);
      Contents contents = maker.apply(pages);
      if (definition.kind() instanceof BlockKind) {
        pages.storeBlocks(contents);
      }
      return new IndexVersion(contents, contents.firstSnapshot(file), generation, mark);
    } catch (RuntimeException | Error e) {
      file.unlink();
      file.close();
      throw e;
    }
  }

  /** Syncs a version's pages and drafts its manifest, whose size it returns. */
  int prepare(IndexVersion version, boolean newFile) throws IOException {
    version.file.sync();
    if (newFile) {
      ManifestFile.syncDirectory(path);
    }
    return ManifestFile.draft(path, header, out -> write(out, version));
  }

  /** Makes the draft the manifest. After a failure, a restart may find either. */
  void commit() throws IOException {
    ManifestFile.commit(path);
  }

  private void write(ModelOutput out, IndexVersion version) {
    out.writeInt(definition.layout().dimensions());
    out.writeInt(definition.layout().payloadBytes());
    Map<String, String> options = definition.options().asMap();
    out.writeInt(options.size());
    options.forEach(
        (name, value) -> {
          out.writeString(name);
          out.writeString(value);
        });
    out.writeLong(version.generation);
    out.writeLong(version.mark().position());
    out.writeLong(version.mark().stamp());
    if (version.contents.isStored()) {
      out.writeLong(version.contents.id());
      version.snapshot.write(out);
    } else {
      out.writeLong(0);
      version.contents.write(out);
    }
  }

  /** Insists that the manifest on disk is whole, and that of one of {@code versions}. */
  void verifyManifest(Iterable<IndexVersion> versions) throws IOException {
    ModelInput in = ManifestFile.read(path, definition.buildId()).body();
    readDefinition(in, header);
    long generation = in.readLong();
    Mark mark = new Mark(in.readLong(), in.readLong());
    for (IndexVersion version : versions) {
      if (version.generation == generation && version.mark().equals(mark)) {
        return;
      }
    }
    throw in.damaged("it is not that of the last checkpoint");
  }

  /** Insists that a version's page file is still in the directory, with its header. */
  void verifyPageFile(IndexVersion version) throws IOException {
    PageFile.open(version.file.path(), header, definition.layout()).close();
  }
}
