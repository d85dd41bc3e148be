package org.locsip.it;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every link within the manual, and from the sources to it, leads to a file and a heading. */
class LinksTest {
  private static final Path PROJECT = Path.of("..");
  private static final Pattern CODE = Pattern.compile("(?s)```.*?```");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.+)$");
  private static final Pattern LINK = Pattern.compile("]\\((?!\\w+:)([^)#]*)(?:#([^)]*))?\\)");
  private static final Pattern MENTION = Pattern.compile("(docs/[\\w-]+\\.md)(?:#([\\w-]+))?");

  @Test
  void theManualsLinksResolve() throws IOException {
    List<Path> pages = filesIn(PROJECT.resolve("docs"));
    pages.removeIf(file -> !file.toString().endsWith(".md"));
    pages.addAll(List.of(PROJECT.resolve("README.md"), PROJECT.resolve("CHANGELOG.md")));
    List<String> broken = new ArrayList<>();
    for (Path page : pages) {
      broken.addAll(brokenLinks(page));
    }
    assertThat(pages).hasSizeGreaterThan(10);
    assertThat(broken).isEmpty();
  }

  @Test
  void thePagesThatTheSourcesNameExist() throws IOException {
    List<String> broken = new ArrayList<>();
    int mentions = 0;
    for (Path source : sources()) {
      // Some are binary, and any bytes can be read in this charset.
      for (MatchResult mention : matches(MENTION, Files.readString(source, ISO_8859_1))) {
        mentions++;
        if (!resolves(PROJECT.resolve(mention.group(1)), mention)) {
          broken.add(source + ": " + mention.group());
        }
      }
    }
    assertThat(mentions).isGreaterThan(10);
    assertThat(broken).isEmpty();
  }

  @Test
  void aMissingFileOrHeadingIsFound(@TempDir Path folder) throws IOException {
    Path page =
        Files.writeString(
            folder.resolve("a.md"),
            """
            # `One`, and two
            [](#one-and-two) [](a.md#one-and-two) [](https://example.com) [](b.md) [](#comment)
            ```sh
            # comment
            ```
            """);
    assertThat(brokenLinks(page)).containsExactly("a.md: ](b.md)", "a.md: ](#comment)");
  }

  private static List<String> brokenLinks(Path page) throws IOException {
    List<String> broken = new ArrayList<>();
    for (MatchResult link : matches(LINK, prose(page))) {
      if (!resolves(link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1)), link)) {
        broken.add(page.getFileName() + ": " + link.group());
      }
    }
    return broken;
  }

  private static boolean resolves(Path file, MatchResult link) throws IOException {
    String anchor = link.group(2);
    return Files.exists(file) && (anchor == null || anchors(file).contains(anchor));
  }

  /** As GitHub makes them from the headings. */
  private static List<String> anchors(Path page) throws IOException {
    return matches(HEADING, prose(page)).stream()
        .map(heading -> heading.group(1).toLowerCase(Locale.ROOT))
        .map(heading -> heading.replaceAll("[^\\p{L}\\d_ -]", "").replace(' ', '-'))
        .toList();
  }

  private static String prose(Path page) throws IOException {
    return CODE.matcher(Files.readString(page)).replaceAll("");
  }

  private static List<MatchResult> matches(Pattern pattern, String text) {
    return pattern.matcher(text).results().toList();
  }

  /** The modules' sources and scripts, and the files that are shipped as they are. */
  private static List<Path> sources() throws IOException {
    List<Path> sources = new ArrayList<>();
    for (String folder : List.of("bin", "ims", "docs/examples")) {
      sources.addAll(filesIn(PROJECT.resolve(folder)));
    }
    try (Stream<Path> modules = Files.list(PROJECT)) {
      for (Path module : modules.toList()) {
        sources.addAll(filesIn(module.resolve("src")));
        sources.addAll(filesIn(module.resolve("run")));
      }
    }
    return sources;
  }

  private static List<Path> filesIn(Path root) throws IOException {
    try (Stream<Path> files = Files.exists(root) ? Files.walk(root) : Stream.empty()) {
      return new ArrayList<>(files.filter(Files::isRegularFile).toList());
    }
  }
}
