package org.pglsi.cli.connect;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pglsi.cli.error.CommandException;

/**
 * Reads a libpq or JDBC URL into libpq's keywords. Errors never quote it: it may hold a password.
 */
final class ConnectionUrl {
  private static final Pattern FORM =
      Pattern.compile(
          "(?<jdbc>jdbc:)?postgres(?:ql)?://"
              + "(?:(?<user>[^:@/?]*)(?::(?<password>[^@/]*))?@)?"
              + "(?<host>\\[[^\\]]*\\]|[^:/?,@]*)(?::(?<port>[0-9]*))?"
              + "(?:/(?<dbname>[^?]*))?(?:\\?(?<query>.*))?");

  private ConnectionUrl() {}

  static Map<String, String> parse(String url) {
    Matcher parts = FORM.matcher(url);
    if (!parts.matches()) {
      throw malformed();
    }
    boolean jdbc = parts.group("jdbc") != null;
    Map<String, String> keywords = new HashMap<>();
    for (String keyword : new String[] {"user", "password", "host", "port", "dbname"}) {
      String value = parts.group(keyword);
      if (value != null && !value.isEmpty()) {
        keywords.put(keyword, decode(value, jdbc));
      }
    }
    String query = parts.group("query");
    if (query != null && !query.isEmpty()) {
      for (String pair : query.split("&", -1)) {
        int equals = pair.indexOf('=');
        if (equals < 1) {
          throw malformed();
        }
        keywords.put(pair.substring(0, equals), decode(pair.substring(equals + 1), jdbc));
      }
    }
    return keywords;
  }

  /** A plus sign is a space to pgJDBC, and itself to libpq. */
  private static String decode(String text, boolean jdbc) {
    try {
      return URLDecoder.decode(jdbc ? text : text.replace("+", "%2B"), StandardCharsets.UTF_8);
    } catch (IllegalArgumentException e) {
      throw malformed();
    }
  }

  private static CommandException malformed() {
    return new CommandException(
        "--url is not a connection URL",
        "Write postgresql://USER@HOST:PORT/DATABASE?NAME=VALUE with one host, and percent-encode"
            + " special characters.");
  }
}
