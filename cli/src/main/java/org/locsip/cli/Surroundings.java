package org.locsip.cli;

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
record Surroundings(
    Map<String, String> environment, Path folder, InputStream input, boolean terminal) {

  private static final Pattern WORD = Pattern.compile("(?:\"[^\"]*+\"|'[^']*+'|\\S)++");

  static Surroundings ofThisProcess() {
    return new Surroundings(
        System.getenv(),
        Path.of("").toAbsolutePath(),
        System.in,
        Boolean.getBoolean("locsip.terminal"));
  }

  /** Java itself pays no heed to TMPDIR. */
  Path temporaryFolder() {
    String named = environment.getOrDefault("TMPDIR", "");
    return folder.resolve(named.isEmpty() ? System.getProperty("java.io.tmpdir") : named);
  }

  /** The options for the server's JVM. Quotes keep a space within one. */
  List<String> javaOptions() {
    return WORD.matcher(environment.getOrDefault("JAVA_OPTS", ""))
        .results()
        .map(word -> word.group().replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"))
        .toList();
  }
}
