package org.locsip.cli.common;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What a command is given besides its arguments.
 *
 * @param folder the current directory
 * @param terminal whether the input is typed by a person
 */
public record CommandContext(
    Map<String, String> environment, Path folder, InputStream input, boolean terminal) {

  private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*+\"|'[^']*+'|\\S)++");

  public static CommandContext ofThisProcess() {
    return new CommandContext(
        System.getenv(),
        Path.of("").toAbsolutePath(),
        System.in,
        Boolean.getBoolean("locsip.terminal"));
  }

  /** Java itself ignores TMPDIR. */
  public Path temporaryFolder() {
    String named = environment.getOrDefault("TMPDIR", "");
    return folder.resolve(named.isEmpty() ? System.getProperty("java.io.tmpdir") : named);
  }

  /** The options for the server's JVM. Quotes keep a space within one. */
  public List<String> javaOptions() {
    return WORD.matcher(environment.getOrDefault("JAVA_OPTS", ""))
        .results()
        .map(word -> word.group().replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"))
        .toList();
  }
}
