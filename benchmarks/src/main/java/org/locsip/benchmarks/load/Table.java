package org.locsip.benchmarks.load;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** A Markdown table. */
final class Table {
  private final StringBuilder text = new StringBuilder();

  Table(String... headings) {
    row((Object[]) headings);
    text.append("| --- ".repeat(headings.length)).append("|\n");
  }

  void row(Object... cells) {
    text.append(
        Arrays.stream(cells).map(Table::cell).collect(Collectors.joining(" | ", "| ", " |\n")));
  }

  /** With no more decimals than are significant. */
  static String cell(Object value) {
    if (value instanceof Double number) {
      return String.format(
          Locale.ROOT, number < 2 ? "%.2f" : number < 20 ? "%.1f" : "%,.0f", number);
    }
    return value instanceof Number whole
        ? String.format(Locale.ROOT, "%,d", whole.longValue())
        : value.toString();
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
