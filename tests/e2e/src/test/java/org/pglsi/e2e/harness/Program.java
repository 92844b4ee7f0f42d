package org.pglsi.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * A command line to run. It inherits no PG variable but PG_CONFIG, so it reaches no server but a
 * test's own.
 */
public record Program(List<String> words, Map<String, String> environment) {
  /** The top of the clone. */
  public static final Path HOME =
      Path.of(System.getProperty("lsi.home", "../..")).toAbsolutePath().normalize();

  /** How a program ended. */
  public record Result(int exitCode, String out, String err) {
    /** Asserts success, and returns the standard output. */
    public String succeeds() {
      assertThat(exitCode).as("exit code; the program said:%n%s%s", out, err).isZero();
      return out;
    }

    /** Asserts exit code 1 with a hint and no stack trace, and returns the standard error. */
    public String fails() {
      assertThat(exitCode).as("exit code; the program said:%n%s%s", out, err).isEqualTo(1);
      assertThat(err).contains("hint: ").doesNotContain("\tat ");
      return err;
    }
  }

  public static Program of(Object... words) {
    return new Program(List.of(), Map.of()).with(words);
  }

  public static Program lsi(Object... arguments) {
    return of(HOME.resolve("bin/lsi")).with(arguments);
  }

  /** A program of the server under test, such as pg_dump. */
  public static Program postgres(String name, Object... arguments) {
    return Server.TESTED.program(name, arguments);
  }

  /** Its psql: unaligned, and never prompting. */
  public static Program psql(Object... arguments) {
    return postgres("psql", "-XAtqw", "-v", "ON_ERROR_STOP=1").with(arguments);
  }

  public Program with(Object... arguments) {
    List<String> longer = new ArrayList<>(words);
    for (Object argument : arguments) {
      longer.add(argument.toString());
    }
    return new Program(longer, environment);
  }

  public Program in(Map<String, String> variables) {
    Map<String, String> merged = new HashMap<>(environment);
    merged.putAll(variables);
    return new Program(words, merged);
  }

  /** The same program, run by {@code wrapper}, such as setpriv. */
  public Program under(Object... wrapper) {
    return of(wrapper).with(words.toArray()).in(environment);
  }

  /** For a program that a test leaves running. */
  public ProcessBuilder builder() {
    ProcessBuilder builder = new ProcessBuilder(words).directory(Path.of("/").toFile());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.startsWith("PG") && !name.equals("PG_CONFIG"));
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().putAll(environment);
    return builder;
  }

  public Result run() {
    try {
      Path out = Files.createTempFile("lsi", ".out");
      Path err = Files.createTempFile("lsi", ".err");
      Process process = builder().redirectOutput(out.toFile()).redirectError(err.toFile()).start();
      try {
        process.getOutputStream().close();
        assertThat(process.waitFor(10, TimeUnit.MINUTES)).as("%s ended", words).isTrue();
        return new Result(process.exitValue(), read(out), read(err));
      } finally {
        process.destroyForcibly();
        Files.delete(out);
        Files.delete(err);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
