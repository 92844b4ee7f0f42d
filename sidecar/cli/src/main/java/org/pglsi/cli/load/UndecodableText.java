package org.pglsi.cli.load;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pglsi.cli.error.CommandException;

/** A value that shows the file not to be in the encoding that it is being read in. */
final class UndecodableText extends IOException {
  private static final long serialVersionUID = 1;

  private final long line;
  private final String value;

  UndecodableText(long line, String value) {
    this.line = line;
    // Only the start of a value is shown, so drop what comes long before the first bad byte.
    int good = (int) value.codePoints().takeWhile(c -> !DecodedText.isBadByte(c)).count();
    this.value = value.substring(value.offsetByCodePoints(0, Math.max(0, good - 20)));
  }

  /** The value, which was read as UTF-8, as it reads in a code page. */
  Field readAs(Charset charset) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int c : value.codePoints().toArray()) {
      if (DecodedText.isBadByte(c)) {
        bytes.write(c & 0xFF);
      } else {
        bytes.writeBytes(Character.toString(c).getBytes(StandardCharsets.UTF_8));
      }
    }
    return new Field(line, bytes.toString(charset));
  }

  CommandException explain(Path path, Encoding tried) {
    String hint = "Mend this value, or name the file's encoding with --encoding.";
    if (tried.basis() == Encoding.Basis.ASSUMED) {
      hint +=
          Stream.of("windows-1252", "windows-1250", "windows-1251")
              .map(name -> Field.show(readAs(Charset.forName(name)).text()) + " in " + name)
              .collect(Collectors.joining(", ", " It reads ", "."));
    }
    return Field.error(path, line, Field.show(value) + " is not " + tried.charset(), hint);
  }
}
