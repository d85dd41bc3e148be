package org.locsip.cli.config;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.InputFile;
import org.locsip.cli.common.Text;
import org.locsip.settings.Setting;
import org.locsip.settings.Settings;

/**
 * Reads a settings file: the properties format, and what people bring to it from the shell and from
 * INI files, namely {@code export}, quotes and a comment after the value. {@link
 * java.util.Properties} would take all that into the value, drop a stray backslash and let the last
 * of two lines win, each in silence. Here a line that could mean two things is refused.
 */
final class SettingsFile {
  private static final Pattern IGNORED = Pattern.compile("(?s)([#!;].*|//.*)?");
  private static final Pattern ASSIGNMENT =
      Pattern.compile("(?s)(export\\h+)?([^\\h=:]*+)\\h*+[=:]?(.*)");
  private static final Pattern COMMENT = Pattern.compile("(?<!\\\\)\\h(#|;|//)");
  private static final Pattern QUOTED =
      Pattern.compile(
          "(?s)(?:'([^']*+)'|\"((?:[^\"\\\\]++|\\\\.)*+)\"|[“„‘]([^“”‘’]*+)[“”’])"
              + "(?:\\h*+(?:#|;|//).*)?");
  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(u\\p{XDigit}{4}|.?)");
  private static final Pattern ANOTHER_SETTING = Pattern.compile("(?i)\\hlocsip[._][\\w.]+\\h*=");

  /** A setting's line: its number, its value as typed, and what that means. */
  record Entry(int line, String typed, String value) {}

  private final Path file;
  private final Map<Setting<?>, Entry> entries = new LinkedHashMap<>();

  private SettingsFile(Path file) {
    this.file = file;
  }

  /**
   * The settings in the file.
   *
   * @throws Failure that names the file, the line and the cause, and never quotes a password
   */
  static Map<Setting<?>, Entry> read(Path file) {
    SettingsFile reader = new SettingsFile(file);
    List<String> lines = InputFile.readText(file, "a settings file", 1).lines().toList();
    for (int next = 0; next < lines.size(); ) {
      next = reader.readEntry(lines, next);
    }
    return reader.entries;
  }

  /** How a refusal begins. */
  static String place(Path file, int line) {
    return file + ": line " + line + ": ";
  }

  /** Reads the line at that index with those that continue it, and returns the next one's index. */
  private int readEntry(List<String> lines, int first) {
    String line = stripLeading(lines.get(first));
    Matcher parts = ASSIGNMENT.matcher(line);
    int next = first + 1;
    if (IGNORED.matcher(line).matches() || !parts.matches()) {
      return next;
    }
    try {
      Setting<?> setting = setting(parts.group(2));
      String typed = parts.group(3);
      while (isContinued(typed) && !isPassword(setting) && next < lines.size()) {
        String more = stripLeading(lines.get(next++));
        if (ANOTHER_SETTING.matcher(" " + more).find()) {
          throw new IllegalArgumentException(
              "its last \\ joins it to the setting on the next line");
        }
        typed = typed.substring(0, typed.length() - 1) + more;
      }
      if (Text.isDamaged(typed)) {
        throw new IllegalArgumentException(
            parts.group(2) + " is not in UTF-8; save the file as UTF-8");
      }
      String value = isPassword(setting) ? password(typed, parts.group(1) != null) : value(typed);
      add(setting, new Entry(first + 1, typed.strip(), value));
    } catch (IllegalArgumentException e) {
      throw new Failure(place(file, first + 1) + e.getMessage(), e);
    }
    return next;
  }

  private void add(Setting<?> setting, Entry entry) {
    Entry earlier = entries.putIfAbsent(setting, entry);
    if (earlier != null && !earlier.value().equals(entry.value())) {
      throw new IllegalArgumentException(
          "%s has another value on line %s; keep one line, with commas between a list's items"
              .formatted(setting.property(), earlier.line()));
    }
  }

  private static Setting<?> setting(String key) {
    return Settings.all().stream()
        .filter(
            known ->
                known.property().equalsIgnoreCase(key) || known.variable().equalsIgnoreCase(key))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException("there is no setting %.60s".formatted(key)));
  }

  private static boolean isPassword(Setting<?> setting) {
    return setting.property().endsWith(".password");
  }

  private static boolean isContinued(String typed) {
    int end = typed.length();
    while (end > 0 && typed.charAt(end - 1) == '\\') {
      end--;
    }
    return (typed.length() - end) % 2 == 1 && !COMMENT.matcher(typed).find();
  }

  private static String value(String typed) {
    Matcher quoted = QUOTED.matcher(strip(typed));
    String value;
    if (quoted.matches()) {
      value = unquote(quoted);
    } else if (strip(typed).matches("(?s)['\"“„‘].*")) {
      throw new IllegalArgumentException("the quote that opens the value must also end it");
    } else {
      String bare = COMMENT.split(typed.startsWith("#") ? "" : typed, 2)[0];
      if (ANOTHER_SETTING.matcher(bare).find()) {
        throw new IllegalArgumentException("each setting needs a line of its own");
      }
      value = unescape(strip(bare));
    }
    if (value.codePoints().anyMatch(SettingsFile::isInvisible)) {
      throw new IllegalArgumentException("the value holds an invisible character; type it anew");
    }
    return value;
  }

  /**
   * Any character may be part of a password, so nothing is taken for a comment or for quotes,
   * except after {@code export}, where quotes can only be the shell's.
   */
  private static String password(String typed, boolean exported) {
    String bare = typed.strip();
    Matcher quoted = QUOTED.matcher(bare);
    String password;
    if (exported && quoted.matches()) {
      password = unquote(quoted);
    } else if (quoted.matches() || (exported && bare.matches("(?s).*(?<!\\\\)['\"].*"))) {
      throw new IllegalArgumentException(
          "the quotes may or may not be part of the password: remove them, or put \\ before each");
    } else if (COMMENT.matcher(typed).find()) {
      throw new IllegalArgumentException(
          "a #, ; or // after a space may or may not be part of the password: give the comment a"
              + " line of its own, or put \\ before that character");
    } else {
      password = unescape(bare);
    }
    if (!password.equals(password.strip())) {
      throw new IllegalArgumentException("a password cannot begin or end with a space");
    }
    return password;
  }

  /** As in the shell, a backslash is an escape only between double quotes. */
  private static String unquote(MatchResult quoted) {
    if (quoted.group(2) != null) {
      return unescape(quoted.group(2));
    }
    return quoted.group(1) != null ? quoted.group(1) : quoted.group(3);
  }

  private static String unescape(String text) {
    return ESCAPE.matcher(text).replaceAll(it -> Matcher.quoteReplacement(escaped(it.group(1))));
  }

  private static String escaped(String code) {
    if (code.length() > 1 && code.startsWith("u")) {
      return Character.toString(Integer.parseInt(code.substring(1), 16));
    }
    if (!code.matches("[\\\\ #!;/:='\"“„‘]")) {
      throw new IllegalArgumentException("write a backslash as \\\\");
    }
    return code;
  }

  private static boolean isInvisible(int character) {
    return character != '\t'
        && (Character.isISOControl(character) || Character.getType(character) == Character.FORMAT);
  }

  /** Also of no-break spaces, and of the byte order mark of a file that was appended. */
  private static String stripLeading(String text) {
    return text.replaceFirst("^[\\h\\f\\uFEFF]+", "");
  }

  private static String strip(String text) {
    int end = text.length();
    while (end > 0
        && (text.charAt(end - 1) == '\t' || Character.isSpaceChar(text.charAt(end - 1)))) {
      end--;
    }
    return stripLeading(text.substring(0, end));
  }
}
