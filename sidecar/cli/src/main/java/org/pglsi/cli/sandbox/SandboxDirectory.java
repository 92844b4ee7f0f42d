package org.pglsi.cli.sandbox;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.pglsi.cli.error.CommandException;
import org.pglsi.cli.error.ErrorReport;

/** The files of a sandbox. {@code root} is a real path, of mode 0700. */
record SandboxDirectory(Path root) {
  /** Marks the directory as a sandbox, and orders the commands that work on it. */
  private static final String LOCK = "sandbox.lock";

  /** Opens a sandbox, or makes one of a directory that is new or empty. */
  static SandboxDirectory create(Path path, Account account) throws IOException {
    if (!Files.exists(path.resolve(LOCK))) {
      if (path.toAbsolutePath().toString().matches("(?s).*[:\\p{Cntrl}].*")) {
        throw new CommandException(
            "Java cannot run from a path with a colon or a control character: "
                + path.toAbsolutePath(),
            "Choose another --dir.");
      }
      try {
        Files.createDirectories(path);
      } catch (IOException e) {
        // It also fails for a link to a directory, which will do.
        if (!Files.isDirectory(path)) {
          String cause =
              Files.exists(path) ? path + " is not a directory" : ErrorReport.describe(e);
          throw new CommandException(
              "cannot make the sandbox: " + cause, "Choose another --dir.", e);
        }
      }
      claim(path.toRealPath(), account);
    }
    return open(path, account);
  }

  static SandboxDirectory open(Path path, Account account) throws IOException {
    if (Files.isDirectory(path) && !Files.isReadable(path)) {
      throw foreign(path);
    }
    if (!Files.exists(path.resolve(LOCK))) {
      throw new CommandException(
          "there is no sandbox in " + path,
          "Create one with: lsi sandbox start --dir " + Shell.quote(path));
    }
    if (!Files.getAttribute(path, "unix:uid").equals(account.uid())) {
      throw foreign(path);
    }
    return new SandboxDirectory(path.toRealPath());
  }

  private static void claim(Path root, Account account) throws IOException {
    if (!Files.isReadable(root) || !Files.isWritable(root)) {
      throw foreign(root);
    }
    try (Stream<Path> entries = Files.list(root)) {
      if (entries.findAny().isPresent() && !Files.exists(root.resolve(LOCK))) {
        throw new CommandException(
            root + " holds other files and is not a sandbox",
            "Give --dir a new or empty directory.");
      }
    }
    Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwx------"));
    if (!account.isCaller()) {
      Files.setAttribute(root, "unix:uid", account.uid());
      Files.setAttribute(root, "unix:gid", account.gid());
    }
    Path lock = root.resolve(LOCK);
    openLock(lock).close();
    Files.setAttribute(lock, "unix:uid", account.uid(), LinkOption.NOFOLLOW_LINKS);
  }

  private static CommandException foreign(Path path) throws IOException {
    return new CommandException(
        path + " belongs to " + Files.getOwner(path).getName(),
        "Run the command as the user who made it, or choose another --dir.");
  }

  private static FileChannel openLock(Path file) throws IOException {
    return FileChannel.open(
        file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
  }

  /** Waits for any other start or stop; closing the channel lets the next one in. */
  FileChannel lock() throws IOException {
    FileChannel channel = openLock(root.resolve(LOCK));
    channel.lock();
    return channel;
  }

  Path pgdata() {
    return root.resolve("pgdata");
  }

  Path indexes() {
    return root.resolve("indexes");
  }

  Path sidecarPid() {
    return root.resolve("sidecar.pid");
  }

  Path sidecarLog() {
    return root.resolve("sidecar.log");
  }

  Path serverLog() {
    return root.resolve("postgres.log");
  }

  Path state() {
    return root.resolve("sandbox.properties");
  }

  Path passwordFile() {
    return root.resolve("pgpass");
  }

  /** The sandbox's copy of the command. */
  Path command() {
    return root.resolve("runtime/command");
  }

  /** The sandbox's copy of the extension, with each file under its path on the server. */
  Path extension() {
    return root.resolve("runtime/extension");
  }

  /** The root of a {@link RelocatedServer}. */
  Path server() {
    return root.resolve("runtime/server");
  }
}
