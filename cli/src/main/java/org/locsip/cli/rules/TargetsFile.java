package org.locsip.cli.rules;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Converters;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.InputFile;
import org.locsip.location.identity.UserId;
import org.locsip.location.identity.Users;
import picocli.CommandLine.TypeConversionException;

/**
 * A text file, or a spreadsheet's export, with one Target on each line. Other cells, blank lines,
 * comments and repeats are passed over.
 *
 * @param headings the lines before the first Target that were taken as titles
 */
record TargetsFile(Path path, List<Line> lines, List<String> headings) {
  /**
   * One that names a Target, or should.
   *
   * @param target as it is written, if there is a fault
   */
  record Line(int number, String target, @Nullable String fault) {}

  /** A semicolon may also start a URI's parameter, such as {@code user=phone}. */
  private static final Pattern SEPARATOR = Pattern.compile("[,\\t|]|;(?![\\w-]+=)");

  private static final Pattern PADDING = Pattern.compile("^[\\h\"'=]+|(?<![\\h\"'])[\\h\"']++$");
  private static final Pattern USER = Pattern.compile("(?i).*@.*|(sip|tel|pres):.*|\\+.*");

  /** A name that has lost its {@code @}, or a number from which a spreadsheet took the plus. */
  private static final Pattern MISTYPED = Pattern.compile("\\S*\\.[a-zA-Z]{2,}|[\\d.E+]{7,}");

  static TargetsFile read(Path file, Users users) {
    List<String> text = InputFile.readText(file, "a file of Targets", 64).lines().toList();
    List<Line> lines = new ArrayList<>();
    List<String> headings = new ArrayList<>();
    Set<String> seen = new HashSet<>();
    for (int i = 0; i < text.size(); i++) {
      List<String> cells = cells(text.get(i));
      List<String> named = cells.stream().filter(USER.asMatchPredicate()).distinct().toList();
      if (named.isEmpty()
          && lines.isEmpty()
          && cells.stream().noneMatch(MISTYPED.asMatchPredicate())) {
        if (!cells.isEmpty()) {
          headings.add(String.join(", ", cells));
        }
      } else if (!cells.isEmpty()) {
        Line line = line(i + 1, named.isEmpty() ? List.of(String.join(",", cells)) : named, users);
        if (line.fault != null || seen.add(line.target)) {
          lines.add(line);
        }
      }
    }
    if (lines.isEmpty()) {
      throw new Failure(file + " names no Target, such as alice@example.com or +15550100");
    }
    return new TargetsFile(file, lines, headings);
  }

  private static List<String> cells(String line) {
    return SEPARATOR
        .splitAsStream(line.replaceFirst("(^|\\h)#(\\h.*|$)|^\\h*+#.*", ""))
        .map(cell -> PADDING.matcher(cell).replaceAll(""))
        .filter(cell -> !cell.isEmpty())
        .toList();
  }

  private static Line line(int number, List<String> named, Users users) {
    String cell = named.get(0);
    if (named.size() > 1) {
      return new Line(
          number,
          cell,
          "it names %s and %s; keep one Target on a line".formatted(cell, named.get(1)));
    }
    try {
      String name = cell.matches("(tel:)?\\+[\\d\\h().-]+") ? cell.replaceAll("\\h", "") : cell;
      UserId target = users.parse(new Converters.User().convert(name)).orElseThrow();
      return new Line(number, target.uri(), null);
    } catch (TypeConversionException e) {
      return new Line(number, cell, String.valueOf(e.getMessage()));
    }
  }
}
